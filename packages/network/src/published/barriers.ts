import { boundedServiceWeight, steppedDiffusion, type SteppedDiffusion } from '@queuedrift/core';
import { hasFixedRates, type Loop } from './loop.js';

/** Gelenbe's diffusion for the count at the first station: Yu's method B (1977, §6), and his (8.9). */
export function gelenbeLoop({ population, first, second }: Loop): SteppedDiffusion {
  return steppedDiffusion({
    capacity: population,
    arrivalRate: (count) => second.rate(population - count),
    departureRate: (count) => first.rate(count),
    variance: (count) =>
      second.scv * second.rate(population - count) + first.scv * first.rate(count),
  });
}

/** Yu's method P: the same with less of the CPU's variance. The CPU is the more variable station. */
export function yuLoop(loop: Loop): SteppedDiffusion {
  if (!hasFixedRates(loop)) return gelenbeLoop(loop);
  const [cpu, other] =
    loop.second.scv > loop.first.scv
      ? (['second', 'first'] as const)
      : (['first', 'second'] as const);
  const server = loop[cpu];
  const weight = boundedServiceWeight(loop[other].rate(1) / server.rate(1), server.scv);
  return gelenbeLoop({
    ...loop,
    [cpu]: { rate: (count: number) => server.rate(count), scv: weight * server.scv },
  });
}
