import type { ModelInput } from '@queuedrift/core';
import { showTime, time, type Finding } from '../harness.js';
import { EXACT_MEAN, finalOf, solve, squareWave } from './shared/models.js';

/** At a load of 1 the count spreads over all its 256 states. */
const WIDE: ModelInput = {
  horizon: { end: 20_000, step: 100 },
  sources: [{ to: 'q', rate: 1 }],
  stations: { q: { type: 'fifo', capacity: 255, initial: 128, service: { rate: 1 } } },
};

const GRID: ModelInput = {
  horizon: { end: 500, step: 25 },
  classes: ['high', 'low'],
  sources: ['high', 'low'].map((name) => ({ to: 'q', class: name, rate: 0.6 })),
  stations: { q: { type: 'priority', capacity: 60, service: { rate: 1 } } },
};

async function simd(
  what: string,
  model: ModelInput,
  delays: boolean,
  atLeast?: number,
): Promise<Finding> {
  const side = (simd: boolean) => () => finalOf(solve({ ...model, solver: { simd } }, { delays }));
  const { fast, plain } = await time({ fast: side(true), plain: side(false) });
  return {
    name: `SIMD against the fallback, ${what}`,
    value: plain.milliseconds / fast.milliseconds,
    unit: 'times as fast',
    atLeast,
    detail: `${showTime(fast.milliseconds)} against ${showTime(plain.milliseconds)}`,
    answers: [{ of: 'SIMD', value: fast.result, expected: plain.result, within: 1e-12 }],
  };
}

export async function run(): Promise<Finding[]> {
  const side = (speed: number) => () => finalOf(solve(squareWave({ speed }), { delays: false }));
  const { slow, fast } = await time({ slow: side(1), fast: side(1000) });
  return [
    await simd('256 states', WIDE, false, 3),
    await simd('a priority grid', GRID, false),
    await simd('a priority grid with delays', GRID, true),
    {
      name: 'Every rate 1,000 times as high',
      value: fast.milliseconds / slow.milliseconds,
      unit: 'times the time',
      atMost: 3,
      detail: `${showTime(fast.milliseconds)} against ${showTime(slow.milliseconds)}`,
      answers: [
        { of: 'as given', value: slow.result, expected: EXACT_MEAN, within: 1e-5 },
        // It has settled at a load of 2, where the room left is geometric with mean 1.
        { of: 'faster', value: fast.result, expected: 29, within: 1e-5 },
      ],
    },
  ];
}
