import fc from 'fast-check';
import { expect, test } from 'vitest';
import { expectNear, sum } from './expect.js';
import { simulate } from './stations.js';

const model = (horizon, source, station) => ({
  horizon,
  sources: [{ to: 'q', ...source }],
  stations: { q: { type: 'line', service: { rate: 1 }, ...station } },
});
const square = {
  steps: [
    [0, 0.25],
    [10, 2],
  ],
  period: 20,
};

test('M/M/1/30 under a square wave has the mean of the exact chain', () => {
  const { q } = simulate(model({ end: 100, step: 10 }, { rate: square }, { capacity: 30 }), {
    replications: 5000,
  }).stations;
  expectNear(q, 'meanCount', 21.376238, { row: 10, precision: 0.015 });
});

test.each([
  { scv: 0 },
  { scv: 0.3 },
  { scv: 1 },
  { scv: 5 },
  { distribution: 'lognormal', scv: 2 },
  { distribution: 'uniform', scv: 0.3 },
])('arrivals %j follow the cumulative rate from time 0 and through a silence', (shape) => {
  const rate = {
    linear: [
      [0, 0.7],
      [1, 0.7],
      [1, 0],
      [2, 0],
      [3, 5],
    ],
  };
  const { q } = simulate(model({ end: 4, step: 1 }, { rate, ...shape }, { type: 'delay' }), {
    replications: 10_000,
  }).stations;
  [0, 0.7, 0.7, 3.2, 8.2].forEach((exact, row) =>
    expectNear(q, 'cumulativeArrived', exact, { row }),
  );
});

test('the flow at a jump of the rate is that after the jump', () => {
  const { q } = simulate(model({ end: 20, step: 10 }, { rate: square }), {
    replications: 5000,
    window: 2,
  }).stations;
  [0.25, 2, 0.25].forEach((exact, row) =>
    expectNear(q, 'arrivalRate', exact, { row, precision: 0.1 }),
  );
});

test('a job that arrives at the end is followed under the rates after it', () => {
  const service = {
    rate: {
      steps: [
        [0, 1],
        [11, 0.1],
      ],
    },
    scv: 0,
  };
  const { q } = simulate(model({ end: 10.5, step: 10.5 }, { rate: 0.01 }, { service }), {
    replications: 100_000,
    window: 0.05,
  }).stations;
  // Half of its work is done by time 11, and the other half takes 5.
  expect(q.meanResponse[1]).toBeGreaterThan(5.3);
  expect(q.meanResponse[1]).toBeLessThan(6);
});

test('the delays of jobs that never leave are undefined, with a warning', () => {
  const service = {
    rate: {
      steps: [
        [0, 1],
        [5, 0],
      ],
    },
  };
  const { stations, warnings } = simulate(
    model({ end: 10, step: 10 }, { rate: 1 }, { service, capacity: 20 }),
    { replications: 2000 },
  );
  expect(stations.q.meanResponse[1]).toBeNull();
  expect(warnings.map(({ code }) => code)).toEqual(['unfinished-jobs']);
});

test('about 95 in 100 intervals hold the true value', () => {
  // With a server for every job the count is Poisson, and the response is the service time.
  const exact = {
    meanCount: 3 * (1 - Math.exp(-1)),
    stdCount: Math.sqrt(3 * (1 - Math.exp(-1))),
    meanResponse: 1,
    p95Response: Math.log(20),
  };
  const open = model({ end: 1, step: 1 }, { rate: 3 }, { type: 'delay' });
  const runs = Array.from(
    { length: 400 },
    (_, seed) => simulate(open, { replications: 320, seed, window: 0.5 }).stations.q,
  );
  for (const [name, value] of Object.entries(exact)) {
    const held =
      runs.filter((q) => Math.abs(q[name][1] - value) <= q.confidence[name][1]).length /
      runs.length;
    // Three standard errors of 400 trials; a percentile's interval is its longer side, so it is wider.
    expect(held, name).toBeGreaterThan(0.917);
    expect(held, name).toBeLessThan(name === 'p95Response' ? 0.999 : 0.983);
  }
});

const cases = fc.record({
  rate: fc.double({ min: 0.1, max: 3, noNaN: true }),
  scv: fc.constantFrom(0.4, 1, 4),
  capacity: fc.integer({ min: 2, max: 8 }),
  initial: fc.integer({ min: 0, max: 2 }),
});
const inUnit = ({ rate, scv, capacity, initial }, unit) =>
  model(
    { end: 8 * unit, step: 2 * unit },
    {
      rate: {
        steps: [
          [0, rate / unit],
          [3 * unit, 1 / unit],
        ],
      },
      scv,
    },
    { capacity, initial, service: { rate: 1 / unit } },
  );

test('every job is accounted for, and the distribution sums to one', () => {
  fc.assert(
    fc.property(cases, (given) => {
      const { q } = simulate(
        inUnit(given, 1),
        { replications: 50 },
        { distribution: true },
      ).stations;
      q.meanCount.forEach((count, row) => {
        expect(
          given.initial +
            q.cumulativeArrived[row] -
            q.cumulativeServed[row] -
            q.cumulativeLost[row],
        ).toBeCloseTo(count, 10);
        expect(sum(q.distribution[row])).toBeCloseTo(1, 10);
      });
    }),
    { numRuns: 25 },
  );
});

test('the unit of time does not matter', () => {
  fc.assert(
    fc.property(cases, fc.constantFrom(2 ** -30, 2 ** 20), (given, unit) => {
      const [a, b] = [1, unit].map(
        (u) => simulate(inUnit(given, u), { replications: 200 }).stations.q,
      );
      expect(b.meanCount).toEqual(a.meanCount);
      a.p95Response.forEach((time, row) =>
        expect(b.p95Response[row] / unit).toBeCloseTo(time ?? 0, 9),
      );
    }),
    { numRuns: 15 },
  );
});
