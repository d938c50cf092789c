import type { DecompositionRule } from '@queuedrift/core';

/**
 * Splitting, which is exact for a renewal stream, and merging, which weighs streams by their rates
 * and is exact for the variance of long counts (Yu 1977, (7.1); Nycz et al. 2021, (18)).
 */
export const renewal: Pick<DecompositionRule, 'split' | 'merge'> = {
  split: (scv, probability) => 1 + probability * (scv - 1),
  merge(rates, scvs) {
    let total = 0;
    let excess = 0;
    for (let i = 0; i < rates.length; i++) {
      total += rates[i];
      excess += rates[i] * (scvs[i] - 1);
    }
    return Math.max(0, 1 + excess / total);
  },
};
