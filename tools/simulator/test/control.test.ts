import { createFramework, definePlugin, defineStationType } from '@queuedrift/core';
import * as z from '@queuedrift/core/zod';
import { build } from 'esbuild';
import fc from 'fast-check';
import { fileURLToPath } from 'node:url';
import { expect, test } from 'vitest';
import { simulator } from '../src/index.js';
import { refusalOf, sum } from './expect.js';
import { create, framework, simulate } from './stations.js';

const model = {
  horizon: { end: 20, step: 5 },
  sources: [{ to: 'q', rate: 0.9 }],
  stations: { q: { type: 'line', service: { rate: 1 } } },
};

test('a seed fixes the result, and another seed changes it', () => {
  const [a, again, other] = [5, 5, 6].map((seed) => simulate(model, { replications: 333, seed }));
  expect(again).toEqual(a);
  expect(other.stations.q.meanCount).not.toEqual(a.stations.q.meanCount);
  expect(a.work).toMatchObject({ replications: 333, seed: 5 });
});

test('one replication has figures and no intervals', () => {
  const { q } = simulate(model, { replications: 1 }).stations;
  expect(q.meanCount.every(Number.isInteger)).toBe(true);
  expect(
    Object.values(q.confidence)
      .flat()
      .filter((value) => value !== null),
  ).toEqual([]);
});

test('a precision is reached, and not by far', () => {
  const { stations, warnings } = simulate(model, { precision: '1.5%' });
  const reached = sum(stations.q.confidence.meanCount) / sum(stations.q.meanCount);
  expect(reached).toBeLessThanOrEqual(0.015);
  expect(reached).toBeGreaterThan(0.014);
  expect(warnings).toEqual([]);
});

test('a precision that the replications cannot reach is a warning', () => {
  expect(simulate(model, { precision: 0.001, replications: 500 }).warnings).toMatchObject([
    { code: 'precision-not-reached' },
  ]);
});

test('a window may be written with a unit', () => {
  const [a, b] = [0.5, '30 s'].map((window) =>
    simulate({ ...model, timeUnit: 'min' }, { replications: 50, window }),
  );
  expect(b).toEqual(a);
});

test('the main entry bundles for a browser', async () => {
  const entryPoints = [fileURLToPath(new URL('../src/index.ts', import.meta.url))];
  const { metafile } = await build({
    entryPoints,
    bundle: true,
    write: false,
    metafile: true,
    platform: 'browser',
    external: ['@queuedrift/core'],
  });
  expect(Object.keys(metafile.inputs).filter((file) => /node_modules|src.node/.test(file))).toEqual(
    [],
  );
});

test('progress rises to 1', () => {
  const shares = [];
  simulate(model, { replications: 500 }, { onProgress: (share) => shares.push(share) });
  expect(shares.length).toBeGreaterThan(10);
  expect(shares).toEqual(shares.toSorted((a, b) => a - b));
  expect(shares.at(-1)).toBe(1);
});

test('an abort gives the figures so far', async () => {
  const controller = new AbortController();
  setTimeout(() => controller.abort(), 20);
  const { work, warnings, stations } = await framework.solveAsync(model, {
    method: 'simulation',
    methodOptions: { replications: 2e7 },
    signal: controller.signal,
  });
  expect(work.replications).toBeLessThan(2e7);
  expect(warnings).toMatchObject([{ code: 'stopped-early' }]);
  expect(stations.q.cumulativeArrived[4]).toBeCloseTo(18, 0);
});

test.each([
  [{ replications: 0 }, 'invalid-input', /replications is 0/],
  [{ precision: '150%' }, 'invalid-input', /precision is "150%"/],
  [{ replicatoins: 5 }, 'invalid-input', /replications/],
  [{ replications: 1e11 }, 'limit-exceeded', /maxEvents/],
])('the settings %j are refused', (settings, code, message) => {
  const error = refusalOf(() => simulate(model, settings));
  expect(error.code).toBe(code);
  expect(error.message).toMatch(message);
});

test('a replication of too many events is refused before it runs', () => {
  const error = refusalOf(() => simulate({ ...model, sources: [{ to: 'q', rate: 1e9 }] }));
  expect(error).toMatchObject({ code: 'limit-exceeded', path: ['horizon', 'end'] });
});

function runType(behaviour) {
  const type = defineStationType({
    name: 'odd',
    description: '',
    parameters: () => z.strictObject({}),
    create,
    simulate: behaviour && ((_, host) => behaviour(host)),
  });
  const plugin = definePlugin({ name: 'odd', contract: 1, stationTypes: [type] });
  return createFramework([plugin, simulator]).solve(
    { ...model, stations: { q: { type: 'odd' } } },
    { method: 'simulation', methodOptions: { replications: 1 } },
  );
}

test('a type with no simulated behaviour, or one that mislays a job, is named', () => {
  expect(() => runType(undefined)).toThrow(/"odd" has no simulated behaviour/);
  expect(() => runType(() => ({ reset() {}, arrive() {}, wake() {} }))).toThrow(
    /"odd" neither admitted nor refused/,
  );
});

test('timers go off in order of time and then of setting, unless cancelled', () => {
  const timer = fc.record({ delay: fc.nat(4), sets: fc.nat(3), cancels: fc.nat(30) });
  fc.assert(
    fc.property(fc.array(timer, { minLength: 5, maxLength: 30 }), (script) => {
      let due, handles, fired;
      runType((host) => {
        const set = (count) => {
          for (; count > 0 && handles.length < script.length; count--) {
            const token = handles.length;
            due.set(token, host.now + script[token].delay / 8);
            handles.push(host.setTimer(due.get(token), token));
          }
        };
        return {
          arrive: (job) => host.refuse(job),
          reset() {
            [due, handles, fired] = [new Map(), [], 0];
            set(5);
          },
          wake(token) {
            expect([token, host.now]).toEqual([...due].sort((a, b) => a[1] - b[1])[0]);
            const { sets, cancels } = script[token];
            fired++;
            due.delete(token);
            if (due.delete(cancels) || cancels < handles.length) host.cancel(handles[cancels]);
            set(sets);
          },
        };
      });
      expect(due.size).toBe(0);
      expect(fired).toBeGreaterThan(0);
    }),
    { numRuns: 40 },
  );
});
