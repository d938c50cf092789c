import { createFramework, normalTail, Tape, type Diffusion } from '@queuedrift/core';
import { laplace, reflectedDistribution } from '@queuedrift/core/laplace';
import fc from 'fast-check';
import { describe, expect, test } from 'vitest';

const { methods } = createFramework([laplace]).registry;

function start(capacity: number, initial: number, solver = {}, method = 'laplace') {
  const warnings = new Set<string>();
  const context = { model: { solver }, method, path: [], warn: (code) => warnings.add(code) };
  const process = methods.get(method).createProcess({ capacity, initial }, context);
  return Object.assign(process, { warnings });
}

const queue = (arrival: number, service: number, variance = arrival + service): Diffusion => ({
  drift: () => arrival - service,
  variance: () => variance,
  uniformFrom: 0,
  lower: { kind: 'holding', rate: arrival },
  upper: { kind: 'holding', rate: service },
});

describe.each([
  ['talbot', 7],
  ['stehfest', 3],
])('the inversion %s', (inversion, digits) => {
  test('gives the first-passage time to an absorbing barrier', () => {
    const [drift, variance, initial, time] = [-0.5, 1.5, 4, 6];
    const process = start(Infinity, initial, { inversion });
    process.advance({ ...queue(0.5, 1), lower: { kind: 'absorbing' } }, time);
    const spread = Math.sqrt(variance * time);
    const inverseGaussian =
      normalTail((initial + drift * time) / spread) +
      Math.exp((-2 * drift * initial) / variance) * normalTail((initial - drift * time) / spread);
    expect(process.count.at(0)).toBeCloseTo(inverseGaussian, digits);
  });

  test("agrees with the reflecting barrier's closed form", () => {
    const process = start(Infinity, 5, { inversion });
    process.advance({ ...queue(0.8, 1), lower: { kind: 'reflecting' } }, 7);
    for (const count of [1, 3, 8, 15]) {
      const closed = reflectedDistribution(
        { drift: -0.2, variance: 1.8, initial: 5 },
        count + 0.5,
        7,
      );
      expect(process.count.between(0, count)).toBeCloseTo(closed, digits);
    }
  });

  test("reaches Gelenbe's steady state, in time and directly", () => {
    const [load, variance, capacity] = [0.8, 2.5, 10];
    const tail = Math.exp(((2 * (load - 1)) / variance) * (capacity - 1));
    const empty = (1 - load) / (1 - load ** 2 * tail);
    const [moved, settled] = [0, 1].map(() => start(capacity, 0, { inversion }));
    moved.advance(queue(load, 1, variance), 1e9);
    settled.settle(queue(load, 1, variance));
    for (const { count } of [moved, settled]) {
      expect(count.at(0)).toBeCloseTo(empty, digits);
      expect(count.at(capacity)).toBeCloseTo(load * empty * tail, digits);
    }
  });

  test('solves one place exactly', () => {
    const process = start(1, 0, { inversion });
    process.advance(queue(1, 2), 0.5);
    expect(process.count.at(1)).toBeCloseTo(-Math.expm1(-1.5) / 3, digits);
  });

  test('follows a sharp front far from the barriers', () => {
    const process = start(Infinity, 100, { inversion });
    process.advance(queue(3, 1, 0.5), 20);
    expect(process.count.mean / 140).toBeCloseTo(1, digits);
    expect(process.count.variance / 10).toBeCloseTo(1, digits - 1);
  });
});

describe('the grid and the Laplace method', () => {
  const servers = (arrival: number): Diffusion => ({
    drift: (x) => arrival - Math.max(1, Math.ceil(x)),
    variance: (x) => 2 * arrival + 0.5 * Math.max(1, Math.ceil(x)),
    lower: { kind: 'holding', rate: arrival },
    upper: { kind: 'holding', rate: 6 },
  });
  const flushed = (arrival: number): Diffusion => ({
    ...queue(arrival, 1),
    jumps: [{ from: 12, rate: 0.5, to: 3 }],
  });

  /** The grid's errors in the mean and in P(empty), at each resolution. */
  function errors(capacity: number, intervals: Diffusion[], resolutions: number[]) {
    const solve = (process) => {
      for (const diffusion of intervals) process.advance(diffusion, 5);
      return process.count;
    };
    const continuous = solve(start(capacity, 2));
    const grids = resolutions.map((resolution) =>
      solve(start(capacity, 2, { resolution }, 'diffusion')),
    );
    return [
      grids.map(({ mean }) => mean / continuous.mean - 1),
      grids.map((grid) => grid.at(0) - continuous.at(0)),
    ];
  }

  test.each([
    ['G/G/1', Infinity, [queue(1.4, 1, 3), queue(0.3, 1, 1)]],
    ['G/G/1/N', 10, [queue(1.8, 1, 2), queue(0.3, 1, 1)]],
  ])('agree on %s with the square of the spacing', (_, capacity, intervals) => {
    for (const [coarse, fine] of errors(capacity, intervals, [4, 16])) {
      expect(coarse / fine).toBeCloseTo(16, 0);
      expect(Math.abs(fine)).toBeLessThan(1e-4);
    }
  });

  test('agree on G/G/N/N, whose coefficients step, with the spacing itself', () => {
    for (const [coarse, fine] of errors(6, [servers(8), servers(2)], [16, 32])) {
      expect(Math.abs(fine)).toBeLessThan(0.6 * Math.abs(coarse));
      expect(Math.abs(2 * fine - coarse)).toBeLessThan(2e-4);
    }
  });

  test('agree on a queue with jumps', () => {
    for (const [error] of errors(12, [flushed(2), flushed(1.2)], [16]))
      expect(Math.abs(error)).toBeLessThan(1e-4);
  });
});

describe('any queue by the Laplace method', () => {
  const rate = fc.double({ min: 0.1, max: 3, noNaN: true });
  const capacity = fc.integer({ min: 1, max: 12 });

  test('keeps probabilities and time, however an interval is cut and whatever its unit', () => {
    const unit = fc.constantFrom(1e-6, 1, 1e6);
    const property = fc.property(rate, rate, rate, capacity, unit, (a, b, time, places, scale) => {
      const [whole, cut] = [start(places, 1), start(places, 1)];
      let spent = 0;
      whole.advance(queue(a, b), time, (part) => (spent += part.between(0, places)));
      for (const share of [0.3, 0.7])
        cut.advance(queue(a * scale, b * scale), (share * time) / scale);
      expect(
        Math.min(...whole.count.values.subarray(0, whole.count.length)),
      ).toBeGreaterThanOrEqual(0);
      expect(whole.count.between(0, places)).toBeCloseTo(1, 9);
      expect(spent).toBeCloseTo(time, 9);
      expect(cut.count.mean).toBeCloseTo(whole.count.mean, 3);
    });
    fc.assert(property, { numRuns: 40 });
  });

  test('resumes from a saved state', () => {
    const [first, second] = [start(20, 3), start(20, 0)];
    first.advance(queue(1.5, 1), 2);
    const tape = new Tape();
    first.save(tape);
    second.restore(tape.rewind());
    for (const process of [first, second]) process.advance(queue(0.5, 1), 2);
    expect(second.count.mean).toBe(first.count.mean);
  });
});

describe('where the Laplace method fails', () => {
  test('it warns of a loss too small for the inversion', () => {
    const warnings = (inversion: string, capacity: number) => {
      const process = start(capacity, 0, { inversion });
      process.advance(queue(0.5, 1), 100);
      return [...process.warnings];
    };
    expect(warnings('stehfest', 10)).toEqual([]);
    expect(warnings('stehfest', 25)).toEqual(['below-inversion-accuracy']);
    expect(warnings('talbot', 25)).toEqual([]);
    expect(warnings('talbot', 60)).toEqual(['below-inversion-accuracy']);
  });

  test('it warns of movement without variance', () => {
    const process = start(30, 20);
    process.advance(queue(0, 1, 0), 5);
    expect(process.count.mean).toBeCloseTo(15, 6);
    expect(process.warnings).toContain('nearly-deterministic');
  });

  test('it refuses a backlog that takes too many inversions', () => {
    expect(() => start(Infinity, 0).advance(queue(2, 1), 1e9)).toThrow(/too many inversions/);
  });

  test('it refuses the steady state of an overloaded queue', () => {
    expect(() => start(Infinity, 0).settle(queue(1, 1))).toThrow(/no steady state/);
  });

  test('it names the inversions when one is misspelt', () => {
    expect(() => start(5, 0, { inversion: 'stefest' })).toThrow(/solver.inversion.*"stehfest"/);
  });
});

describe("the reflecting barrier's closed form", () => {
  test('tends to the exponential distribution', () => {
    const value = reflectedDistribution({ drift: -0.5, variance: 2, initial: 3 }, 4, 1e6);
    expect(value).toBeCloseTo(-Math.expm1(-2), 12);
  });

  test('stays finite where its exponential alone would overflow', () => {
    const value = reflectedDistribution({ drift: 1, variance: 1, initial: 0 }, 1e4, 1e4);
    // The image term is φ(0)/(2√t) to first order.
    expect(value).toBeCloseTo(0.5 - 1 / (200 * Math.sqrt(2 * Math.PI)), 6);
  });
});
