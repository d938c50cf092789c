import { GridChain, Resolvent, settleGrid } from '@queuedrift/core/grid';
import fc from 'fast-check';
import { describe, expect, it } from 'vitest';

const sum = (values) => values.reduce((a, b) => a + b, 0);

/** The flows into and out of each cell, straight from the meaning of a move. */
function flowsOf(chain, p) {
  const [into, out] = [new Float64Array(p.length), new Float64Array(p.length)];
  for (const { channel, weight, from, to, first, last, step, tally } of chain.moves) {
    for (let column = first; column <= last; column++) {
      const cell = chain.starts[from] + column;
      const flow = p[cell] * chain.rates[channel] * (weight[column - first] ?? weight);
      into[chain.starts[to] + column + step] += flow;
      if (!tally) out[cell] += flow;
    }
  }
  return { into, out };
}

const moves = fc.record({
  from: fc.nat(),
  to: fc.nat(),
  step: fc.integer({ min: -1, max: 1 }),
  channel: fc.nat(2),
  varied: fc.boolean(),
});
const chains = fc
  .tuple(
    fc.array(fc.integer({ min: 1, max: 6 }), { minLength: 1, maxLength: 7 }),
    fc.array(moves, { minLength: 5, maxLength: 40 }),
    fc.array(fc.constantFrom(0, 1e-3, 0.7, 1, 300), { minLength: 3, maxLength: 3 }),
    fc.nat(),
  )
  .map(([lengths, list, rates, start]) => {
    const chain = new GridChain(lengths, 3);
    chain.rates.set(rates);
    for (const { step, channel, varied, ...ends } of list) {
      const [from, to] = [ends.from % lengths.length, ends.to % lengths.length];
      const first = step < 0 ? 1 : 0;
      const last = Math.min(lengths[from], lengths[to] - step) - 1;
      const weight = varied ? Float64Array.from({ length: 6 }, (_, i) => 1 / (i + 1)) : 2;
      chain.add({ channel, weight, from, to, first, last, step });
    }
    const before = new Float64Array(chain.size);
    before[start % chain.size] = before[(start >> 8) % chain.size] = 0.5;
    return { chain, before };
  });

function expectStep(chain, before, shift) {
  const after = before.slice();
  const resolvent = new Resolvent(chain);
  resolvent.factor(7 * shift);
  resolvent.factor(shift);
  resolvent.solve(after);
  const { into, out } = flowsOf(chain, after);
  after.forEach((value, i) => {
    const [gain, loss] = [shift * before[i] + into[i], shift * value + out[i]];
    expect(Math.abs(gain - loss)).toBeLessThanOrEqual(1e-12 * loss + 1e-280);
  });
  return after;
}

/** Two classes in a buffer that they share, served by priority at rate 1. */
function sharedBuffer(capacity, highRate, lowRate, pushOut) {
  const lengths = Array.from({ length: capacity + 1 }, (_, high) => capacity + 1 - high);
  const chain = new GridChain(lengths, 3);
  chain.rates.set([highRate, lowRate, 1]);
  const add = (channel, from, to, first, last, step) =>
    chain.add({ channel, weight: 1, from, to, first, last, step });
  add(2, 0, 0, 1, capacity, -1);
  lengths.forEach((length, high) => {
    add(0, high, high + 1, 0, length - 2, 0);
    add(1, high, high, 0, length - 2, 1);
    if (high > 0) add(2, high, high - 1, 0, length - 1, 0);
    if (pushOut && length > 1) add(0, high, high + 1, length - 1, length - 1, -1);
  });
  return chain;
}

describe('an implicit step on a grid', () => {
  it('solves its equation in every cell, however small its probability', () => {
    fc.assert(
      fc.property(chains, fc.constantFrom(1e-100, 1e-6, 1, 1e4), ({ chain, before }, shift) => {
        expect(sum(expectStep(chain, before, shift))).toBeCloseTo(sum(before), 12);
      }),
      { numRuns: 400 },
    );
  });

  it('adds what a tally counts, and takes nothing from its source', () => {
    const chain = new GridChain([3, 3, 3], 1);
    chain.rates[0] = 2;
    chain.add({ channel: 0, weight: 1, from: 0, to: 0, first: 0, last: 1, step: 1 });
    chain.add({ channel: 0, weight: 0.3, from: 0, to: 1, first: 0, last: 2, step: 0, tally: true });
    chain.add({ channel: 0, weight: 1, from: 1, to: 2, first: 0, last: 2, step: 0 });
    const after = expectStep(chain, Float64Array.of(1, 0, 0, 0, 0, 0, 0, 0, 0), 0.5);
    expect(sum(after.subarray(3))).toBeCloseTo((2 * 0.3) / 0.5, 12);
  });
});

describe('the steady state of a grid', () => {
  const capacity = 200;
  const full = (r) => (r === 1 ? 1 / (capacity + 1) : (1 - 1 / r) / (1 - r ** -(capacity + 1)));

  it.each([0.3, 0.9, 1, 40, 5000])(
    'gives M/M/1/N for the total, and with push-out for the high count, at a load of %d',
    (load) => {
      for (const pushOut of [false, true]) {
        const chain = sharedBuffer(capacity, 0.7 * load, 0.3 * load, pushOut);
        const p = new Float64Array(chain.size).fill(1, 0, 1);
        settleGrid(chain, p);
        const edge = Array.from(chain.starts.subarray(1), (next) => p[next - 1]);
        expect(sum(edge) / full(load)).toBeCloseTo(1, 10);
        if (pushOut) expect(edge[capacity] / full(0.7 * load)).toBeCloseTo(1, 10);
      }
    },
  );
});
