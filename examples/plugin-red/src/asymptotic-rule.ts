import type { DecompositionRule } from '@queuedrift/core';

/**
 * Describes a stream by the variance of its count over a long time. A stable queue passes on all
 * that it is given, so in the long run its output varies as its input does. The rule suits a
 * bottleneck behind lightly loaded stations, and overstates the bursts behind one that drops much.
 */
export const asymptoticRule: DecompositionRule = {
  name: 'asymptotic',
  description: "A station passes on its arrivals' variability",
  departure: ({ arrivalScv }) => arrivalScv,
  split: (scv, probability) => 1 + probability * (scv - 1),
  merge(rates, scvs) {
    let [total, weighted] = [0, 0];
    for (let i = 0; i < rates.length; i++) {
      total += rates[i];
      weighted += rates[i] * scvs[i];
    }
    return weighted / total;
  },
};
