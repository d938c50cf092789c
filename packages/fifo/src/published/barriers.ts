import {
  boundedServiceWeight,
  stationaryCount,
  steppedDiffusion,
  type CountDistribution,
  type ServerConditions,
} from '@queuedrift/core';

export type Variance = (conditions: ServerConditions) => number;

/** Gelenbe's, which is Yu's method B. It counts the variance of service as if the server never idled. */
export const gelenbeVariance: Variance = (c) =>
  c.arrivalRate * c.arrivalScv + c.serviceRate * c.serviceScv;

/** Yu's method P (1977, §2 and §6). Without a capacity it gives the Pollaczek–Khinchine mean. */
export const yuVariance: Variance = (c) => {
  const load = c.arrivalRate < c.serviceRate ? c.arrivalRate / c.serviceRate : 1;
  const weight = c.capacity < Infinity ? boundedServiceWeight(load, c.serviceScv) : load;
  return c.arrivalRate * c.arrivalScv + weight * c.serviceRate * c.serviceScv;
};

/** Yu rounds the position up where there is no capacity, (2.4), and to the nearest where there is, (6.3). */
export function betweenBarriers(conditions: ServerConditions, variance: number): CountDistribution {
  const { capacity, arrivalRate, serviceRate } = conditions;
  const diffusion = steppedDiffusion({
    capacity,
    arrivalRate: () => arrivalRate,
    departureRate: () => serviceRate,
    variance: () => variance,
    uniformFrom: 1,
  });
  return stationaryCount(diffusion, capacity < Infinity ? 'nearest' : 'up');
}
