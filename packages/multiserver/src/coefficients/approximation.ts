import type { CountDistribution, Diffusion } from '@queuedrift/core';
import type { Rates } from './rates.js';

/** A paper's way from the rates to the count. What it leaves out is taken from Gelenbe's. */
export interface Approximation {
  describe?(rates: Rates): Diffusion;
  /** The steady state, where the paper has a formula of its own. */
  steady?(rates: Rates): CountDistribution;
}
