import { expect, test } from 'vitest';
import { expectNear, refusalOf, sum } from './expect.js';
import { simulate } from './stations.js';

const queue = (source, station) => ({
  sources: [{ to: 'q', ...source }],
  stations: { q: { type: 'line', service: { rate: 1 }, ...station } },
});
const quick = { replications: 24 };

test('M/M/1 has its known counts, flows and delays', () => {
  const options = {
    percentiles: [50],
    countPercentiles: [90],
    distribution: true,
    delayDistribution: true,
  };
  const { q } = simulate(queue({ rate: 0.5 }), quick, options).stations;
  const exact = {
    meanCount: 1,
    stdCount: Math.SQRT2,
    pEmpty: 0.5,
    utilization: 0.5,
    arrivalRate: 0.5,
    throughput: 0.5,
    meanWait: 1,
    meanResponse: 2,
    stdResponse: 2,
    p50Response: 2 * Math.LN2,
    p95Response: 2 * Math.log(20),
    p95Wait: 2 * Math.log(10),
    p90Count: 3,
  };
  for (const [name, value] of Object.entries(exact)) expectNear(q, name, value);
  for (const n of [0, 1, 2, 3]) expectNear(q, 'distribution', 0.5 ** (n + 1), { row: n });
  expect(sum(q.distribution)).toBeCloseTo(1, 12);
  const { time, value } = q.responseDistribution;
  time.forEach((t, i) => expect(1 - Math.exp(-t / 2)).toBeCloseTo(value[i], 2));
});

test('an overloaded M/M/1/3 loses the share that finds it full', () => {
  const { q } = simulate(queue({ rate: 2 }, { capacity: 3 }), quick).stations;
  expectNear(q, 'pFull', 8 / 15);
  expectNear(q, 'lossProbability', 8 / 15);
  expectNear(q, 'lossRate', 16 / 15);
});

test.each([
  [{ scv: 0 }, 0],
  [{ scv: 0.3 }, 0.3],
  [{ scv: 3 }, 3],
  [{ distribution: 'gamma', scv: 2 }, 2],
  [{ distribution: 'erlang', phases: 4 }, 0.25],
  [{ distribution: 'lognormal', scv: 0.5 }, 0.5],
  [{ distribution: 'uniform', scv: 0.25 }, 0.25],
  [{ samples: [0.5, 0.5, 2] }, 0.5],
])('service %j gives the wait of Pollaczek and Khinchine', (shape, scv) => {
  const service = 'samples' in shape ? shape : { rate: 1, ...shape };
  const { q } = simulate(queue({ rate: 0.5 }, { service }), quick).stations;
  expectNear(q, 'meanWait', (1 + scv) / 2);
});

test.each([
  ['gamma', (s) => (1 + 4 * s) ** -0.25],
  [
    'hyperexponential',
    (s) =>
      sum(
        [1, -1].map(
          (sign) => (0.5 + sign * Math.sqrt(0.15)) / (1 + s / (1 + sign * Math.sqrt(0.6))),
        ),
      ),
  ],
])('%s arrivals of scv 4 are sampled as named, not by their moments', (distribution, transform) => {
  // G/M/1: the share that waits is the root of x = A(μ − μx), here with μ/λ = 2.5.
  let root = 0.5;
  for (let i = 0; i < 500; i++) root = transform(2.5 * (1 - root));
  const { q } = simulate(queue({ rate: 0.4, distribution, scv: 4 }), quick).stations;
  expectNear(q, 'meanResponse', 1 / (1 - root));
});

test("several servers lose Erlang's share, and a type's own rate is counted", () => {
  const { stations, figures } = simulate(
    queue({ rate: 2 }, { type: 'delay', capacity: 2, service: { rate: 1, scv: 0 } }),
    quick,
  );
  expectNear(stations.q, 'lossProbability', 0.4);
  expectNear(stations.q, 'utilization', 0.6);
  expectNear(stations.q, 'admissionRate', 1.2);
  expect(figures.admissionRate.label).toBe('Admission rate');
});

test('the warm-up forgets a backlog that takes long to clear', () => {
  expectNear(
    simulate(queue({ rate: 0.5 }, { initial: 60_000 }), { replications: 4 }).stations.q,
    'meanCount',
    1,
  );
});

test('an unbounded queue under overload is refused, with its place', () => {
  const error = refusalOf(() => simulate(queue({ rate: 1.2 })));
  expect(error).toMatchObject({ code: 'no-steady-state', path: ['stations', 'q'] });
  expect(error.message).toMatch(/still growing steadily after \d{6} events/);
});

test('so is one at a load of exactly 1, once the events run out', () => {
  expect(() => simulate(queue({ rate: 1 }), { maxEvents: 2e7 })).toThrow(/had not settled/);
});

test('a bounded queue that is too slow to settle is answered with a warning', () => {
  const { warnings } = simulate(queue({ rate: 1 }, { capacity: 5000 }), {
    maxEvents: 1e7,
    replications: 2,
  });
  expect(warnings).toMatchObject([{ code: 'not-settled', path: ['stations', 'q'] }]);
});

test('a model with no chance in it has exact figures', () => {
  const { q } = simulate(
    queue({ rate: 0.25, scv: 0 }, { service: { rate: 1, scv: 0 } }),
    quick,
  ).stations;
  expect(q.meanCount).toBeCloseTo(0.25, 4);
  expect(q.p95Response).toBeCloseTo(1, 8);
  expect(q.meanWait).toBe(0);
});

test('a model with no traffic is empty, and has no delays', () => {
  expect(simulate(queue({ rate: 0 })).stations.q).toMatchObject({
    meanCount: 0,
    pEmpty: 1,
    meanResponse: null,
  });
});
