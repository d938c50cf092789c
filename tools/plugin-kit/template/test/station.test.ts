import { createFramework } from '@queuedrift/core';
import { testConformance } from '@queuedrift/plugin-kit';
import { expect, test } from 'vitest';
import { myStationPlugin } from '../src/index.js';

testConformance(test, {
  plugins: [myStationPlugin],
  station: { type: 'my-station', halfJoinAt: 5, capacity: 30, service: { mean: '1 s' } },
  arrivalRate: 1.2,
});

// If 1 in n + 1 joins, the count is Poisson, with the offered load as its mean.
test('discouraged arrivals give a Poisson count', () => {
  const { stations } = createFramework([myStationPlugin]).solve({
    sources: [{ to: 'desk', rate: 3 }],
    stations: { desk: { type: 'my-station', halfJoinAt: 1, service: { rate: 1 } } },
  });
  expect(stations.desk.meanCount).toBeCloseTo(3, 3);
  expect(stations.desk.pEmpty).toBeCloseTo(Math.exp(-3), 3);
});
