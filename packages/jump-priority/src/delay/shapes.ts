import { gammaTail, logGamma, normalTail, type DelayDistribution } from '@queuedrift/core';
import type { Moments } from './low-moments.js';

/** Past this shape a gamma distribution is as good as normal. */
const NORMAL_SHAPE = 1e6;

/** The delay with these moments that is zero with the chance `none`, and otherwise gamma. */
export function fitDelay({ mean, variance }: Moments, none: number): DelayDistribution {
  const positive = mean / (1 - none);
  const spread = Math.max(0, (variance + mean ** 2) / (1 - none) - positive ** 2);
  const shape = positive ** 2 / spread;
  const tail = (time: number): number => {
    if (!(positive > 0 && none < 1)) return 0;
    if (shape > NORMAL_SHAPE) return normalTail((time - positive) / Math.sqrt(spread) || 0);
    const x = (shape * time) / positive;
    return x > 0 ? gammaTail(shape, x, Math.exp(shape * Math.log(x) - x - logGamma(shape))) : 1;
  };
  return { mean, variance, cdf: (time) => 1 - (1 - none) * tail(time) };
}
