import { QueuedriftError, shapeOfScv, type Shape } from '@queuedrift/core';
import type { Server } from './loop.js';

/** ln E e^(zX) for a time X of mean 1; Infinity where there is no such moment. */
function cumulant(shape: Shape, z: number): number {
  switch (shape.kind) {
    case 'constant':
      return z;
    case 'exponential':
    case 'erlang':
    case 'gamma':
      return z * shape.scv < 1 ? -Math.log1p(-z * shape.scv) / shape.scv : Infinity;
    case 'hyperexponential':
      return Math.log1p(
        shape.branches.reduce(
          (sum, { probability, mean }) =>
            z * mean < 1 ? sum + (probability * z * mean) / (1 - z * mean) : Infinity,
          0,
        ),
      );
    case 'uniform': {
      const width = Math.abs(z) * (shape.max - shape.min);
      return z * (z > 0 ? shape.max : shape.min) + (width && Math.log(-Math.expm1(-width) / width));
    }
    case 'samples': {
      const most = shape.samples.reduce((most, x) => Math.max(most, z * x), -Infinity);
      const sum = shape.samples.reduce((sum, x) => sum + Math.exp(z * x - most), 0);
      return most + Math.log(sum / shape.samples.length);
    }
    case 'lognormal':
      throw new QueuedriftError('unsupported', {
        path: ['solver', 'approximation'],
        found:
          '"gaver-shedler-wald" needs exponential moments of the service times, and a lognormal has none',
        remedy: 'Use another approximation, or give the service by its scv alone',
      });
  }
}

/**
 * The slope 2β/α by Wald's identity (Yu 1977, §6): ln H(s) at the root other than 0 of
 * G(−s) H(s) = 1, where G and H transform the two service times. The report prints ln G(s), which
 * gives none of its own tables. Method: bisection, as the logarithm of the product is convex.
 */
export function waldSlope(cpu: Server, other: Server): number {
  const [serving, feeding] = [cpu, other].map(({ shape, scv }) => shape ?? shapeOfScv(scv));
  const load = other.rate(1) / cpu.rate(1);
  // s is in units of the other station's rate, and its sign is that of 1 − load.
  const side = Math.sign(1 - load);
  const logH = (s: number): number => cumulant(feeding, -side * s);
  const beyond = (s: number): boolean => cumulant(serving, side * s * load) + logH(s) > 0;
  let [low, high] = [0, 1];
  while (!beyond(high) && high < 1e9) high *= 2;
  for (let round = 0; round < 100; round++) {
    const middle = (low + high) / 2;
    if (beyond(middle)) high = middle;
    else low = middle;
  }
  return side === 0 ? 0 : logH(low);
}
