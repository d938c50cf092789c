import { createFramework } from '@queuedrift/core';
import { laplace } from '@queuedrift/core/laplace';
import { expect, test } from 'vitest';
import { birthDeath, expectClose } from '../../../test/close.js';
import { priority } from '../src/index.js';

const framework = createFramework([priority, laplace]);

function solve(rates, q, rest = {}, options = {}) {
  const classes = rates.map((_, k) => `c${k}`);
  const sources = rates.map((rate, k) => ({ to: 'q', class: classes[k], rate }));
  const result = framework.solve(
    {
      classes,
      sources,
      stations: { q: { type: 'priority', service: { rate: 1 }, ...q } },
      ...rest,
    },
    options,
  );
  return { ...result, q: result.stations.q, byClass: Object.values(result.stations.q.classes) };
}

test.for(['resume', 'none'])(
  "five classes have Cobham's mean response times, with preemption: %s",
  (preemption) => {
    const { byClass } = solve([0.15, 0.15, 0.15, 0.15, 0.15], { preemption });
    byClass.forEach(({ meanResponse }, k) => {
      const left = (1 - 0.15 * k) * (1 - 0.15 * (k + 1));
      expectClose(
        meanResponse,
        preemption === 'resume' ? 1 / left : 1 + 0.75 / left,
        0.02,
        `class ${k}`,
      );
    });
  },
);

test('with push-out, the top class and the total are each M/M/1/N', () => {
  const { q, byClass } = solve([0.7, 0.9], { capacity: 12 }, {}, { distribution: true });
  expectClose(
    byClass[0].distribution,
    birthDeath(
      12,
      () => 0.7,
      () => 1,
    ).p,
    1e-9,
  );
  expectClose(
    q.distribution,
    birthDeath(
      12,
      () => 1.6,
      () => 1,
    ).p,
    1e-9,
  );
});

test('a lone low job lasts a busy period of the class above', () => {
  const { byClass } = solve([0.5, 0], {}, { horizon: { end: 1, step: 1 } }, { method: 'markov' });
  expectClose([byClass[1].meanResponse[0], byClass[1].meanCompletion[0]], [2, 2], 1e-3);
  expectClose(
    [byClass[1].stdResponse[0], byClass[1].stdCompletion[0]],
    [Math.sqrt(12), Math.sqrt(12)],
    1e-2,
  );
});

test('a lone job below a quick and a slow class lasts a busy period of both', () => {
  const { classes } = framework.solve({
    horizon: { end: 400, step: 400 },
    classes: ['quick', 'slow', 'low'],
    sources: [
      { to: 'q', class: 'quick', rate: 1 },
      { to: 'q', class: 'slow', rate: 0.125 },
    ],
    stations: {
      q: {
        type: 'priority',
        serviceByClass: { quick: { rate: 4 }, slow: { rate: 0.5 }, low: { rate: 1 } },
      },
    },
  }).stations.q;
  // (Its own work and that found) / (1 − ½). Pollaczek and Khinchine's work is (1/16 + 1/2) / (1 − ½).
  expectClose(classes.low.meanResponse[0], 2, 0.01);
  expectClose(classes.low.meanResponse[1], 2 * (1 + 1.125), 0.03);
});

test('below classes that are never served, no delay is given', () => {
  const classes = ['a', 'b', 'c'];
  const { q } = framework.solve({
    horizon: { end: 10, step: 5 },
    classes,
    sources: classes.map((name) => ({ to: 'q', class: name, rate: 0.2 })),
    stations: { q: { type: 'priority', capacity: 10, service: { rate: 0 } } },
  }).stations;
  expect(q.classes.c.meanResponse).toEqual([null, null, null]);
});

test('higher jobs that are yet to come delay a low job, and not a high one', () => {
  const { byClass } = solve(
    [
      {
        steps: [
          [0, 0],
          [1, 0.5],
        ],
      },
      0,
    ],
    {},
    { horizon: { end: 2, step: 1 } },
  );
  // The service outlasts the quiet time with the chance 1/e, and its rest then takes twice as long.
  expectClose(byClass[1].meanResponse[0], 1 + Math.exp(-1), 2e-3);
  expectClose(byClass[0].meanResponse[0], 1, 1e-9);
});

test('eight classes in a buffer of 1,000 add up to the queue of all together', () => {
  const { q, byClass } = solve(Array(8).fill(0.1), { capacity: 1000 });
  expectClose(q.meanCount, 4, 0.01);
  expectClose(
    byClass.reduce((sum, { meanCount }) => sum + meanCount, 0),
    4,
    0.01,
  );
});

test("a queue too long for the grids goes on by the papers' method, with a warning", () => {
  const { byClass, warnings } = solve(
    [3000, 2000],
    { service: { rate: 2000 } },
    { horizon: { end: 10, step: 5 } },
  );
  expect(warnings.map(({ code }) => code)).toContain('priority-too-large');
  expectClose(
    byClass.map(({ meanCount }) => meanCount.at(-1)),
    [10_000, 20_000],
    0.01,
  );
});

test("the papers' method gives Gelenbe's mean to each joint process", () => {
  const { q, byClass } = solve([0.4, 0.4], {}, {}, { method: 'laplace' });
  const gelenbe = (load) => load * (0.5 + (load + 1) / (2 * (1 - load)));
  expectClose([byClass[0].meanCount, q.meanCount], [gelenbe(0.4), gelenbe(0.8)], 1e-3);
});

test('what has no answer is refused, with the class in the way', () => {
  expect(() => solve([0.6, 0.6], {})).toThrow('class "c1" has a load of 1.2');
  expect(() => solve([0.1, 0.1, 0.1], {}, {}, { method: 'markov' })).toThrow(
    'exact chain holds two',
  );
  expect(() => solve([0.1, 0.1], { capacity: 3, capacityByClass: { c0: 2 } })).toThrow('not both');
});
