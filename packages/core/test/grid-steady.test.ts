import { gridSteadyState, GridResolvent } from '@queuedrift/core/grid';
import fc from 'fast-check';
import { describe, expect, it } from 'vitest';

function makeGrid(highs, lows, common, rateOf, pushing) {
  const rows = Math.min(lows, common) + 1;
  const stride = highs + 1;
  const table = (name, length) => Float64Array.from({ length }, (_, i) => rateOf(name, i));
  return {
    rows,
    stride,
    last: Array.from({ length: rows }, (_, low) => Math.min(highs, common - low)),
    highUp: table('highUp', rows * stride),
    highDown: table('highDown', rows * stride),
    lowUp: table('lowUp', rows * stride),
    lowDown: table('lowDown', rows),
    pushOut: pushing ? table('pushOut', rows) : undefined,
  };
}

/** The flows into and out of each state, straight from the meaning of the rates. */
function flowsOf(grid, p) {
  const [into, out] = [new Float64Array(p.length), new Float64Array(p.length)];
  for (let low = 0; low < grid.rows; low++) {
    for (let high = 0; high <= grid.last[low]; high++) {
      const i = low * grid.stride + high;
      const move = (h, l, rate) => {
        if (l < 0 || l >= grid.rows || h < 0 || h > grid.last[l]) return;
        into[l * grid.stride + h] += p[i] * rate;
        out[i] += p[i] * rate;
      };
      move(high + 1, low, grid.highUp[i]);
      move(high - 1, low, grid.highDown[i]);
      move(high, low + 1, grid.lowUp[i]);
      if (high === 0) move(0, low - 1, grid.lowDown[low]);
      if (high === grid.last[low] && grid.pushOut) move(high + 1, low - 1, grid.pushOut[low]);
    }
  }
  return { into, out };
}

const size = fc.integer({ min: 0, max: 7 });
const grids = fc
  .tuple(size, size, fc.integer({ min: 0, max: 14 }), fc.boolean(), fc.infiniteStream(fc.nat(40)))
  .map(([highs, lows, common, pushing, draws]) => {
    const rateOf = (name) => {
      const draw = draws.next().value;
      return draw > 34 && !name.endsWith('Down') ? 0 : 10 ** (draw / 8 - 2);
    };
    return makeGrid(highs, lows, common, rateOf, pushing);
  });
const sum = (values) => values.reduce((a, b) => a + b, 0);

describe('the steady state of a grid', () => {
  it('balances every state, however small its probability', () => {
    fc.assert(
      fc.property(grids, (grid) => {
        const p = gridSteadyState(grid);
        const { into, out } = flowsOf(grid, p);
        expect(sum(p)).toBeCloseTo(1, 12);
        expect(p.every((_, i) => Math.abs(into[i] - out[i]) <= 1e-12 * out[i])).toBe(true);
      }),
      { numRuns: 400 },
    );
  });

  it.each([0.3, 0.9, 1, 40, 5000])(
    'gives M/M/1/N for the total, and for the high count with push-out, at a load of %d',
    (load) => {
      const rates = { highUp: 0.7 * load, pushOut: 0.7 * load, lowUp: 0.3 * load };
      const capacity = 300;
      const full = (r) => (r === 1 ? 1 / (capacity + 1) : (1 - 1 / r) / (1 - r ** -(capacity + 1)));
      for (const pushing of [false, true]) {
        const grid = makeGrid(capacity, capacity, capacity, (name) => rates[name] ?? 1, pushing);
        const p = gridSteadyState(grid);
        const pFull = sum(grid.last.map((high, low) => p[low * grid.stride + high]));
        expect(pFull / full(load)).toBeCloseTo(1, 10);
        if (pushing) expect(p[capacity] / full(0.7 * load)).toBeCloseTo(1, 10);
      }
    },
  );
});

describe('an implicit step on a grid', () => {
  it('solves its equation in every state', () => {
    fc.assert(
      fc.property(grids, fc.constantFrom(1e-3, 1, 1e6), fc.nat(), (grid, duration, pick) => {
        const before = new Float64Array(grid.rows * grid.stride);
        for (const low of [pick % grid.rows, (pick >> 3) % grid.rows])
          before[low * grid.stride + ((pick >> 6) % (grid.last[low] + 1))] += 0.5;
        const after = before.slice();
        const resolvent = new GridResolvent();
        resolvent.prepare(grid, duration);
        resolvent.apply(after);
        const { into, out } = flowsOf(grid, after);
        expect(sum(after)).toBeCloseTo(1, 12);
        after.forEach((value, i) => {
          const [gain, loss] = [before[i] + duration * into[i], value + duration * out[i]];
          if (Math.abs(gain - loss) > 1e-12 * loss) expect(gain).toBe(loss);
        });
      }),
      { numRuns: 400 },
    );
  });
});
