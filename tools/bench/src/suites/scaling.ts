import type { ModelInput } from '@queuedrift/core';
import { showTime, time, type Finding } from '../harness.js';
import { finalOf, framework, solve, squareWave } from './shared/models.js';

/** A line of stations, each with a source of its own, and half of whose jobs go on. */
function line(length: number): ModelInput {
  const ids = Array.from({ length }, (_, i) => (i === 0 ? 'q' : `s${i}`));
  return {
    horizon: { end: 100, step: 5 },
    sources: ids.map((to) => ({
      to,
      rate: {
        steps: [
          [0, 0.25],
          [30, 0.55],
          [60, 0.25],
        ],
      },
    })),
    stations: Object.fromEntries(
      ids.map((id) => [id, { type: 'fifo', capacity: 20, service: { rate: 1 } }]),
    ),
    routes: ids.slice(1).map((to, i) => ({ from: ids[i], to, probability: 0.5 })),
  };
}

function classes(count: number, capacity: number, type: object = { type: 'priority' }): ModelInput {
  const names = Array.from({ length: count }, (_, k) => `c${k}`);
  return {
    horizon: { end: 200, step: 10 },
    classes: names,
    sources: names.map((name) => ({
      to: 'q',
      class: name,
      rate: {
        steps: [
          [0, 0.6 / count],
          [50, 1.3 / count],
          [100, 0.6 / count],
        ],
      },
    })),
    stations: { q: { type: 'priority', capacity, service: { rate: 1 }, ...type } },
  };
}

/** What a finished run and its result hold, in bytes. */
function memoryOf(model: ModelInput): number {
  const used = (): number => {
    globalThis.gc?.();
    globalThis.gc?.();
    const { heapUsed, arrayBuffers } = process.memoryUsage();
    return heapUsed + arrayBuffers;
  };
  const before = used();
  const runs = Array.from({ length: 5 }, () => framework.start(model).advanceTo());
  for (const run of runs) run.result();
  return (used() - before) / runs.length;
}

async function growth(
  what: string,
  small: ModelInput,
  large: ModelInput,
  atMost?: number,
): Promise<Finding[]> {
  const { one, ten } = await time(
    { one: () => solve(small), ten: () => solve(large) },
    { rounds: 3 },
  );
  const [less, more] = [memoryOf(small), memoryOf(large)];
  const accounted = ['cumulativeServed', 'cumulativeLost', 'meanCount'].reduce(
    (sum, figure) => sum + finalOf(ten.result, figure),
    0,
  );
  return [
    {
      name: what,
      value: ten.milliseconds / one.milliseconds,
      unit: 'times the time',
      atMost,
      detail: `${showTime(ten.milliseconds)} against ${showTime(one.milliseconds)}`,
      answers: [
        {
          of: 'jobs accounted for',
          value: accounted,
          expected: finalOf(ten.result, 'cumulativeArrived'),
          within: 1e-3,
        },
      ],
    },
    {
      name: what,
      value: more / less,
      unit: 'times the memory',
      atMost,
      detail: `${Math.round(more / 1000)} kB against ${Math.round(less / 1000)} kB`,
    },
  ];
}

async function seconds(name: string, model: ModelInput): Promise<Finding> {
  const { large, small } = await time(
    { large: () => solve(model), small: () => solve(squareWave()) },
    { rounds: 1 },
  );
  return {
    name,
    value: large.milliseconds / small.milliseconds,
    unit: 'times the small square wave',
    detail: showTime(large.milliseconds),
  };
}

export async function run(): Promise<Finding[]> {
  const jump = {
    type: 'jump-priority',
    capacity: undefined,
    capacityByClass: { c0: 500, c1: 500 },
    jump: { rule: 'balance' },
  };
  const sources = ['c0', 'c1'].map((name) => ({ to: 'q', class: name, rate: 0.495 }));
  // The burst fills either buffer, so that the larger one is really used.
  const full = (capacity: number): ModelInput => squareWave({ capacity, speed: 200 });
  const overloaded = (capacity: number): ModelInput => ({
    ...classes(2, capacity),
    sources: sources.map((source) => ({ ...source, rate: 1.5 })),
    horizon: { end: 400, step: 20 },
  });
  return [
    ...(await growth('Ten times the buffer', full(100), full(1000), 12)),
    ...(await growth(
      'Ten times the horizon',
      squareWave({ end: 1000 }),
      squareWave({ end: 10_000 }),
      12,
    )),
    ...(await growth(
      'Ten times the report points',
      squareWave({ step: 0.1 }),
      squareWave({ step: 0.01 }),
      12,
    )),
    ...(await growth('Ten times the stations, 100 to 1,000', line(100), line(1000), 12)),
    ...(await growth(
      'Ten times the buffer of a full priority grid',
      overloaded(15),
      overloaded(150),
    )),
    ...(await growth('Twice the priority classes, 4 to 8', classes(4, 20), classes(8, 20))),
    await seconds('Eight priority classes with a buffer of 1,000', classes(8, 1000)),
    await seconds('Jump priority, steady at a load of 0.99, with buffers of 500 and 500', {
      ...classes(2, 0, jump),
      sources,
      horizon: undefined,
    }),
  ];
}
