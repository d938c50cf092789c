import { expect } from 'vitest';

/** Expects `got` within `share` of `want`: numbers, or curves by Σ|difference| / Σ|want|. */
export function expectClose(got, want, share: number, what = '') {
  const [a, b] = [[got].flat(), [want].flat()];
  const known = b.flatMap((value, i) => (value === null ? [] : [[a[i] ?? NaN, value]]));
  expect(known.length, `${what}: values to compare`).toBeGreaterThan(0);
  const distance = known.reduce((sum, [x, y]) => sum + Math.abs(x - y), 0);
  const size = known.reduce((sum, [, y]) => sum + Math.abs(y), 0);
  expect(distance, `${what}: ${a.slice(-3)} against ${b.slice(-3)}`).toBeLessThanOrEqual(
    share * size,
  );
}

/** The stationary distribution of a birth-and-death chain on 0 to `top`. */
export function birthDeath(top: number, up: (n: number) => number, down: (n: number) => number) {
  const weights = [1];
  for (let n = 1; n <= top; n++) weights.push((weights[n - 1] * up(n - 1)) / down(n));
  const total = weights.reduce((a, b) => a + b);
  const p = weights.map((weight) => weight / total);
  return { p, mean: p.reduce((sum, value, n) => sum + n * value, 0) };
}
