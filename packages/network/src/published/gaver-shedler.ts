import { CountDistribution, geometricCount, QueuedriftError } from '@queuedrift/core';
import type { Loop, Server } from './loop.js';
import { waldSlope } from './wald.js';

/** The distribution at the CPU, which `other` feeds, when `population` jobs go round. */
export type Formula = (cpu: Server, other: Server, population: number) => CountDistribution;

/** Yu's G1 (1977, §6): a reflecting barrier, whose mass tends to 1 − load as the population grows. */
export const reflecting: Formula = (cpu, other, population) => {
  const [arrival, service] = [other.rate(1), cpu.rate(1)];
  const variance = arrival * other.scv + service * cpu.scv;
  const slope = arrival === service ? 0 : (2 * (arrival - service)) / variance;
  // P(0)/P(1) = (1 − load)/(load (1 − e^slope)), or its limit at a load of 1.
  const ratio =
    slope === 0 ? variance / (2 * arrival) : (arrival - service) / (arrival * Math.expm1(slope));
  return geometricCount(slope, population, (first) => first * ratio);
};

/** Yu's G: the slope by Wald's identity, and the mass at 0 that balances the two stations' flows. */
export const wald: Formula = (cpu, other, population) =>
  geometricCount(waldSlope(cpu, other), population, (_, last) => {
    const odds = cpu.rate(1) / other.rate(1) - 1 + last;
    if (odds > -1e-12) return Math.max(0, odds);
    throw new QueuedriftError('unsupported', {
      path: ['solver', 'approximation'],
      found:
        '"gaver-shedler-wald" gives a negative probability here, as the more variable station is the slower',
      remedy: 'Use "gelenbe", "yu" or "refined"',
    });
  });

/** The count at the first station by `formula`. The CPU is the more variable station. */
export function solveAtCpu(
  formula: Formula,
  { population, first, second }: Loop,
): CountDistribution {
  if (second.rate(1) === 0) return CountDistribution.certain(0);
  if (first.rate(1) === 0) return CountDistribution.certain(population);
  if (first.scv >= second.scv) return formula(first, second, population);
  const count = formula(second, first, population);
  count.values.subarray(0, count.length).reverse();
  count.first = population + 1 - count.length;
  return count.summarize();
}
