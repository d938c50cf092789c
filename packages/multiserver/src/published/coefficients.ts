import { steppedDiffusion, type Diffusion, type SteppedDiffusion } from '@queuedrift/core';
import type { Conditions } from './conditions.js';

/** The variance that departures add. Abandonment, which the papers lack, counts as Poisson. */
function departureVariance(conditions: Conditions, count: number, weight: number): number {
  const leaving = conditions.departureRate(count);
  const served = conditions.completionRate?.(count) ?? leaving;
  return leaving + served * (weight * conditions.serviceScv - 1);
}

/**
 * Yu's g (1977, after (8.1)): the load at the highest rates, but 1 for smooth traffic and, by (8.9),
 * between two barriers. The text is garbled here; tables 8.1 to 8.5 settle which case is which.
 */
export function serviceWeight(conditions: Conditions): number {
  const { arrivalScv, serviceScv, capacity, uniformFrom } = conditions;
  const smooth = arrivalScv <= 0.5 && serviceScv <= 1;
  if (smooth || capacity < Infinity || uniformFrom === Infinity) return 1;
  const load = conditions.arrivalRateAt(uniformFrom) / conditions.departureRate(uniformFrom);
  return load < 1 ? load : 1;
}

/** Yu (1977), (8.1) and (8.2), with `weight` for g: count n holds within half a job of n. */
export function yuDiffusion(conditions: Conditions, weight: number): SteppedDiffusion {
  const { capacity, arrivalScv, uniformFrom } = conditions;
  return steppedDiffusion({
    capacity,
    arrivalRate: (n) => conditions.arrivalRateAt(n),
    departureRate: (n) => conditions.departureRate(n),
    variance: (n) =>
      arrivalScv * conditions.arrivalRateAt(n) + departureVariance(conditions, n, weight),
    uniformFrom: uniformFrom < Infinity ? uniformFrom : undefined,
  });
}

/**
 * Czachórski, Fourneau, Nycz and Pekergin (2008), (3): n servers are busy while n − 1 < x ≤ n.
 * The paper leaves the upper barrier at the rate of one server; it is that of all of them.
 */
export function czachorskiDiffusion(conditions: Conditions): Diffusion {
  const { lower, upper, uniformFrom } = yuDiffusion(conditions, 1);
  const countAt = (x: number): number => Math.max(1, Math.ceil(x));
  const arriving = (x: number): number => conditions.arrivalRateAt(countAt(x) - 1);
  return {
    drift: (x) => arriving(x) - conditions.departureRate(countAt(x)),
    variance: (x) =>
      conditions.arrivalScv * arriving(x) + departureVariance(conditions, countAt(x), 1),
    uniformFrom,
    lower,
    upper,
  };
}
