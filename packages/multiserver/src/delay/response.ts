import type { DelayDistribution } from '@queuedrift/core';
import type { WorkLaw } from '../service/work-law.js';
import { centreOf, type Cell, type Wait } from './wait.js';

/**
 * The wait, and then a service at a constant `rate`. Its mean and variance are exact. Its
 * distribution convolves the service with the wait's cells, by Richardson's extrapolation from
 * even densities on each cell and on its halves, which is of fourth order.
 */
export function steadyResponse(wait: Wait, law: WorkLaw, rate: number): DelayDistribution {
  const mean = wait.mean + 1 / rate;
  const variance = wait.variance + law.scv / rate ** 2;
  if (wait.immediate >= wait.served * (1 - 1e-7)) {
    const cdf = (time: number): number => 1 - law.tail(rate * time);
    return { mean, variance, cdf, quantile: (probability) => law.quantile(probability) / rate };
  }
  let cells: Cell[] | undefined;
  const cdf = (time: number): number => {
    let pending = 0;
    let [at, tail] = [NaN, 0];
    for (const start of wait.starts) {
      if (start.time !== at) tail = law.tail(rate * (time - (at = start.time)));
      pending += start.share * tail;
    }
    let last = 0;
    at = NaN;
    for (const cell of (cells ??= wait.cells)) {
      const { from, to, early, late } = cell;
      const half = (rate * (to - from)) / 2;
      if (from >= time || half < 1e-7 || early + late < 1e-9) {
        pending += (early + late) * law.tail(rate * (time - centreOf(cell)));
        continue;
      }
      const first = from === at ? last : law.excess(rate * (time - from));
      const middle = law.excess(rate * (time - from) - half);
      last = law.excess(rate * (time - (at = to)));
      const fine = early * (middle - first) + late * (last - middle);
      pending += (4 * fine - ((early + late) * (last - first)) / 2) / (3 * half);
    }
    return Math.max(0, Math.min(1, 1 - pending / wait.served));
  };
  return { mean, variance, cdf };
}
