import * as z from '@queuedrift/core/zod';
import { expect, test } from 'vitest';
import { birthDeath, expectClose } from '../../../test/close.js';
import {
  createFramework,
  definePlugin,
  defineStationType,
  Schedule,
  type Diffusion,
} from '../src/index.js';

/** The count of any described diffusion at time `end`, or in steady state. */
function follow(
  diffusion: Diffusion,
  capacity: number,
  initial: number,
  end?: number,
  solver = {},
) {
  const type = defineStationType({
    name: 'bare',
    description: 'A diffusion and no more',
    parameters: () => z.strictObject({}),
    create(_, context) {
      const process = context.createProcess({ capacity, initial });
      return {
        advance: ({ duration }) => (process.advance(diffusion, duration), true),
        settle: () => process.settle(diffusion),
        outflow: () => undefined,
        gauge: () => undefined,
        observe: (record, row) => record.total.setCount(row, process.count, capacity),
        save: (tape) => process.save(tape),
        restore: (tape) => process.restore(tape),
      };
    },
  });
  const framework = createFramework([
    definePlugin({ name: 'bare', contract: 1, stationTypes: [type] }),
  ]);
  const horizon = end === undefined ? undefined : { end, step: end };
  const { q } = framework.solve({ horizon, solver, stations: { q: { type: 'bare' } } }).stations;
  return Object.fromEntries(
    Object.entries(q).map(([figure, values]) => [figure, [values].flat().at(-1)]),
  );
}

const brownian = (
  drift: number,
  variance: number,
  kind: 'reflecting' | 'absorbing' = 'reflecting',
): Diffusion => ({
  drift: () => drift,
  variance: () => variance,
  uniformFrom: 0,
  lower: { kind },
  upper: { kind },
});

test.for([10, 1e6])(
  'far from its ends a diffusion moves by its drift and spreads by its variance, for %d units of time',
  (time) => {
    const { meanCount, stdCount } = follow(brownian(0.5, 2), Infinity, 1000, time);
    expectClose(meanCount, 1000 + 0.5 * time, 1e-6);
    expectClose(stdCount, Math.sqrt(2 * time), 1e-4);
  },
);

test("absorbing ends share the probability as in the gambler's ruin", () => {
  const { pFull } = follow(brownian(0.1, 1, 'absorbing'), 10, 3, 1e4, { resolution: 16 });
  expectClose(pFull, Math.expm1(-0.6) / Math.expm1(-2), 1e-3);
});

test('a reflected diffusion tends to the exponential density as the grid is refined', () => {
  const errors = [2, 16].map((resolution) =>
    Math.abs(follow(brownian(-0.2, 2), Infinity, 0, undefined, { resolution }).meanCount - 5),
  );
  expect(errors[1]).toBeLessThan(0.01);
  expect(errors[1]).toBeLessThanOrEqual(errors[0] + 1e-9);
});

test('coefficients that depend on position give their birth-and-death chain', () => {
  const diffusion: Diffusion = {
    drift: (x) => 6 - x,
    variance: (x) => 6 + x,
    lower: { kind: 'holding', rate: 6 },
    upper: { kind: 'holding', rate: 10 },
  };
  const { mean } = birthDeath(
    10,
    () => 6,
    (n) => n,
  );
  expectClose(follow(diffusion, 10, 0).meanCount, mean, 1e-9);
  expectClose(follow(diffusion, 10, 0, 1e7).meanCount, mean, 1e-6);
});

test('jumps to zero make a rising count geometric', () => {
  const rising = {
    drift: () => 3,
    variance: () => 3,
    lower: { kind: 'holding', rate: 3 },
    upper: { kind: 'reflecting' },
  } as const;
  const diffusion = { ...rising, jumps: [{ from: 1, through: Infinity, rate: 1, to: 0 }] };
  expectClose(follow(diffusion, 200, 0).meanCount, 3, 1e-6);
  expectClose(follow(diffusion, 200, 0, 2).meanCount, 3 * -Math.expm1(-2), 1e-6);
});

test('the TypeScript inner loop gives what the WebAssembly one does', () => {
  const [fast, plain] = [true, false].map((simd) =>
    follow(brownian(0.1, 2), 255, 100, 300, { simd }),
  );
  for (const figure of ['meanCount', 'stdCount', 'pEmpty', 'pFull'])
    expectClose(fast[figure], plain[figure], 1e-12, figure);
});

test('a periodic schedule has the integral of its shape, and keeps it when mapped', () => {
  const sawtooth = Schedule.linear(
    [
      [0, 0],
      [4, 2],
    ],
    5,
  );
  expect(sawtooth.integral(12)).toBeCloseTo(2 * 6 + 1, 12);
  expect(sawtooth.timeOfIntegral(13)).toBeCloseTo(12, 12);
  expect(sawtooth.map((value) => 3 * value).integral(12)).toBeCloseTo(39, 12);
  expect(sawtooth.map((value) => value ** 2, 4).at(7)).toBeCloseTo(1, 12);
});
