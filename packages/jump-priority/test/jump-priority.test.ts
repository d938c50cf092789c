import { createFramework } from '@queuedrift/core';
import { expect, test } from 'vitest';
import { birthDeath, expectClose } from '../../../test/close.js';
import { jumpPriority } from '../src/index.js';

const framework = createFramework([jumpPriority]);

function solve(q, options = {}, [high, low] = [2, 0.5]) {
  const result = framework.solve(
    {
      classes: ['high', 'low'],
      sources: [
        { to: 'q', class: 'high', rate: high },
        { to: 'q', class: 'low', rate: low },
      ],
      stations: { q: { type: 'jump-priority', service: { rate: 3 }, ...q } },
    },
    options,
  );
  return { ...result.stations.q, codes: result.warnings.map(({ code }) => code) };
}

test('a common buffer is M/M/1/N in all, under any rule, down to a loss of 1e-24', () => {
  const { p, mean } = birthDeath(
    280,
    () => 2.5,
    () => 3,
  );
  const q = solve({ capacity: 280, jump: { rule: 'balance' } }, { delays: false });
  expectClose(q.meanCount, mean, 1e-9);
  expectClose(q.lossProbability, p[280], 1e-6);
});

test('a constant chance of jumping adds that share to the high class', () => {
  const q = solve(
    { capacityByClass: { high: 500, low: 500 }, jump: { probability: 0.4 } },
    { delays: false },
  );
  expectClose(q.jumpRate, 0.2, 1e-9);
  expectClose(q.classes.high.meanCount, 2.2 / 0.8, 1e-9);
});

test('a threshold, a matrix and a function that say the same give the same', () => {
  const rules = [
    { threshold: 1, below: 0.9, above: 0.1 },
    { matrix: [[0.9, 0.9, 0.1]] },
    { rule: ({ high }) => (high <= 1 ? 0.9 : 0.1) },
  ];
  // The high buffer is then a birth-and-death chain of its own.
  const { mean } = birthDeath(
    6,
    (n) => 2 + 0.5 * (n <= 1 ? 0.9 : 0.1),
    () => 3,
  );
  for (const jump of rules)
    expectClose(
      solve({ capacityByClass: { high: 6, low: 200 }, jump }).classes.high.meanCount,
      mean,
      1e-6,
    );
});

test('what the chain assumes, and where merging fails, is said', () => {
  const q = { capacityByClass: { high: 50, low: 60 }, jump: { rule: 'balance' } };
  expect(solve({ ...q, service: { rate: 3, scv: 0 } }).codes).toContain('assumed-exponential');
  expect(solve(q).codes).toEqual([]);
  expect(solve(q, { method: 'merging' }).codes).toHaveLength(1);
});

test('a rule that gives no probability is refused', () => {
  expect(() => solve({ capacity: 5, jump: { rule: () => 2 } })).toThrow(
    'stations.q.jump.rule: it gave 2',
  );
});
