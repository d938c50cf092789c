import type { Restorable } from '@queuedrift/core';

/** A way to find the counts, under the traffic and into the counts that it was made with. */
export interface CountMethod extends Restorable {
  /** True if its coefficients do not depend on the state of the queue. */
  readonly isLinear: boolean;
  /** Each returns false, with its state spoilt, if the queue is too large for it. */
  advance(duration: number): boolean;
  settle(): boolean;
}
