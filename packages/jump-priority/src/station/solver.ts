import type { Restorable } from '@queuedrift/core';
import type { Population } from '../figures/population.js';

/** A way to the distribution of the two counts. `rates` is as `readRates` writes it. */
export interface Solver extends Restorable {
  /** The distribution now. */
  readonly population: Population;
  /** Moves on by a duration above zero, and returns the time spent in each state. */
  advance(rates: Float64Array, duration: number): Population;
  settle(rates: Float64Array): void;
}
