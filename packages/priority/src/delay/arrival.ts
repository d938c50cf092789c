import type { DelayDistribution } from '@queuedrift/core';
import type { Phase } from '../grid/phases.js';

/** The delays of a job of one class that arrives at one time, and the chance that it is served. */
export interface Fate {
  readonly wait: DelayDistribution | undefined;
  readonly response: DelayDistribution | undefined;
  readonly served: number;
}

/** How likely an arrival is in this phase of the gap before it, against the average. */
export function arrivalWeight({ isLast, rate }: Phase): number {
  return isLast ? rate : 0;
}
