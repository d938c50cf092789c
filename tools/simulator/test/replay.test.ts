import { expect, test } from 'vitest';
import { refusalOf } from './expect.js';
import { simulate } from './stations.js';

const logged = (replay, horizon = undefined) => ({
  horizon,
  sources: [{ to: 'q', rate: 0.5, replay }],
  stations: { q: { type: 'line', capacity: 2, service: { mean: 2 } } },
});
// Served over 0–3, 3–4 and 8–10; the job at 2 finds two present.
const log = { times: [0, 8, 1, 2], work: [1.5, 1, 0.5, 9] };

test('a log with service times is replayed job by job, whatever its order', () => {
  const { q } = simulate(logged(log, { end: 10, step: 2.5 }), { replay: true }).stations;
  expect(q.meanCount).toEqual([1, 2, 0, 0, 0]);
  expect(q.cumulativeLost).toEqual([0, 1, 1, 1, 1]);
  expect(q.meanResponse).toEqual([3, null, null, 2, null]);
  expect(q.confidence.meanCount).toEqual([0, 0, 0, 0, 0]);
});

test('with no horizon the figures are averages over the log', () => {
  const { q } = simulate(logged(log), { replay: true }).stations;
  expect(q).toMatchObject({ meanCount: 6 / 8, utilization: 0.5, lossProbability: 0.25 });
  expect(q.meanResponse).toBeCloseTo(8 / 3, 12);
});

test('a log without service times has them drawn', () => {
  const { q } = simulate(logged({ times: [0] }, { end: 2, step: 2 }), { replay: true }).stations;
  expect(Math.abs(q.meanCount[1] - Math.exp(-1))).toBeLessThan(0.015);
});

test('a log is not used unless asked for', () => {
  const { q } = simulate(logged(log, { end: 10, step: 10 })).stations;
  expect(q.cumulativeArrived[1]).toBeCloseTo(5, 1);
});

test('a replay with no log, or with too few service times, is refused', () => {
  expect(refusalOf(() => simulate(logged(undefined), { replay: true })).message).toMatch(
    /no source has logged/,
  );
  expect(
    refusalOf(() => simulate(logged({ times: [0, 1], work: [1] }), { replay: true })).path,
  ).toEqual(['sources', 0, 'replay', 'work']);
});
