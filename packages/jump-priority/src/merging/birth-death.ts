import { CountDistribution, LIMITS } from '@queuedrift/core';
import { tooWide } from '../figures/population.js';

/** A chain on the counts from 0 to `top`, which may be Infinity. */
export interface BirthDeath {
  readonly top: number;
  /** The rate from `count` up, over the rate from `count + 1` down; 0 if there is no way up. */
  ratio(count: number): number;
}

/** A chain up to this long is walked from end to end. */
const SHORT = 2000;
/** A longer one is left where its weights are this far below the greatest, in natural logarithms. */
const DEPTH = 150;
/** Keeps a logarithm finite where there is no way down. */
const STEEPEST = 1e300;

/**
 * The steady state, as products in logarithms. A long chain is taken to have one peak, and is walked
 * from the end that it leans to, so the work does not grow with its length.
 */
export function settleBirthDeath({ top, ratio }: BirthDeath): CountDistribution {
  const fromTop = top > SHORT && top < Infinity && ratio(0) > 0 && ratio(top >> 1) > 1;
  const logs = [0];
  let peak = 0;
  for (let n = 0; n < top && (top <= SHORT || logs[n] > peak - DEPTH); n++) {
    if (n >= LIMITS.gridPoints) throw tooWide();
    const step = Math.min(STEEPEST, ratio(fromTop ? top - n - 1 : n));
    if (step === 0 && !fromTop) break;
    logs.push(logs[n] + (fromTop ? -Math.log(Math.max(step, 1 / STEEPEST)) : Math.log(step)));
    peak = Math.max(peak, logs[n + 1]);
  }
  if (fromTop) logs.reverse();
  const count = new CountDistribution();
  const values = count.reset(fromTop ? top + 1 - logs.length : 0, logs.length);
  let total = 0;
  for (let i = 0; i < logs.length; i++) total += values[i] = Math.exp(logs[i] - peak);
  for (let i = 0; i < logs.length; i++) values[i] /= total;
  return count.summarize();
}
