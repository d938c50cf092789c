import { createFramework } from '@queuedrift/core';
import { fifo } from '@queuedrift/fifo';
import { multiserver } from '@queuedrift/multiserver';
import { describe, expect, test } from 'vitest';
import { expectClose } from '../../../test/close.js';
import { setPath, size, sweep } from '../src/index.js';

const framework = createFramework([fifo, multiserver]);
const centre = {
  timeUnit: 'min',
  sources: [{ to: 'q', rate: '100 per 30 min' }],
  stations: { q: { type: 'multiserver', servers: 1, service: { mean: 3 }, targetWait: 0.33 } },
};
const link = {
  timeUnit: 's',
  sources: [{ to: 'q', rate: 50 }],
  stations: { q: { type: 'fifo', service: { rate: 100 } } },
};

describe('size', () => {
  test('100 calls of 3 minutes in half an hour need 14 agents', async () => {
    expect(
      (await size(framework, centre, { vary: 'q.servers', goals: ['q.serviceLevel>=0.8'] })).value,
    ).toBe(14);
  });

  test('finds the least buffer, the least speed and the greatest load of M/M/1', async () => {
    const find = async (vary, goal) => (await size(framework, link, { vary, goals: [goal] })).value;
    // The loss with N places is 1/(2^(N+1) − 1).
    expect(await find('q.capacity', 'q.lossProbability<=1e-6')).toBe(19);
    expectClose(
      await find('q.service.rate', 'q.p99Response<=20ms'),
      50 + Math.log(100) / 0.02,
      2e-3,
    );
    expectClose(await find('load', 'q.meanCount<=4'), 1.6, 2e-3);
  });

  test('a schedule meets the goal, and no period of it can lose a server', async () => {
    const day = {
      ...centre,
      horizon: { end: 120, step: 5 },
      sources: [
        {
          to: 'q',
          rate: {
            steps: [
              [0, 2],
              [30, 6],
              [60, 1],
              [90, 3],
            ],
          },
        },
      ],
    };
    const { value } = await size(framework, day, {
      vary: 'q.servers',
      goals: ['q.serviceLevel>=0.8'],
      every: '30min',
    });
    const worst = (steps) => {
      const model = setPath(
        { ...day, horizon: { end: 120, step: 1 } },
        ['stations', 'q', 'servers'],
        { steps },
      );
      return Math.min(...framework.solve(model).stations.q.serviceLevel);
    };
    expect(worst(value.steps)).toBeGreaterThanOrEqual(0.8);
    for (const i of value.steps.keys())
      expect(
        worst(value.steps.map(([time, servers], j) => [time, servers - Number(i === j)])),
      ).toBeLessThan(0.8);
  });

  test('a goal out of reach says so, with the best achieved', async () => {
    const answer = await size(framework, centre, {
      vary: 'q.servers',
      goals: ['q.meanResponse<=2min'],
    });
    expect([answer.reached, answer.value]).toEqual([false, null]);
    expectClose(answer.goals[0].achieved, 3, 1e-3);
  });
});

test('a sweep solves every combination in order, and a failed point carries its error', async () => {
  const points = [];
  for await (const point of sweep(framework, link, {
    vary: { 'q.service.rate': [100, 200], load: [1, 3] },
    figures: ['meanCount'],
  }))
    points.push(point);
  expect(points.map(({ error }) => error?.code)).toEqual([
    undefined,
    'no-steady-state',
    undefined,
    undefined,
  ]);
  expectClose(
    points.flatMap(({ rows }) => rows.map(({ figures }) => figures.meanCount)),
    [1, 1 / 3, 3],
    1e-6,
  );
});
