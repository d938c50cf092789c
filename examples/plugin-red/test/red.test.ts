import { createFramework } from '@queuedrift/core';
import { testConformance } from '@queuedrift/plugin-kit';
import { expect, test } from 'vitest';
import { red } from '../src/index.js';

const ramp = {
  type: 'red',
  capacity: 4,
  minThreshold: 1,
  maxThreshold: 5,
  maxDropProbability: 0.8,
} as const;

testConformance(test, {
  plugins: [red],
  station: { ...ramp, capacity: 20, maxThreshold: 25, service: { mean: '1 s', scv: 0.5 } },
  arrivalRate: 0.9,
});

test('with exponential times it is the birth-and-death chain of its ramp', () => {
  // At a load of 1, arrivals that find 0 to 3 present get in with chances 1, 1, 0.8 and 0.6.
  const [p0, p1, p2, p3, p4] = [1, 1, 1, 0.8, 0.48].map((weight) => weight / 4.28);
  const { router } = createFramework([red]).solve({
    sources: [{ to: 'router', rate: 1 }],
    stations: { router: { ...ramp, service: { rate: 1 } } },
  }).stations;
  expect(router.meanCount).toBeCloseTo(p1 + 2 * p2 + 3 * p3 + 4 * p4, 6);
  expect(router.throughput).toBeCloseTo(1 - p0, 6);
  expect(router.earlyDropRate).toBeCloseTo(0.2 * p2 + 0.4 * p3, 6);
});

test('thresholds in the wrong order are refused', () => {
  const router = { ...ramp, minThreshold: 5, service: { rate: 1 } };
  const model = { sources: [{ to: 'router', rate: 1 }], stations: { router } };
  expect(() => createFramework([red]).parse(model)).toThrow(
    'stations.router.maxThreshold: 5 is not above',
  );
});
