import type { CountDistribution, OccupancyListener, Restorable } from '@queuedrift/core';

/** One station of a closed pair over an interval, its self-loop folded into its service. */
export interface Side {
  readonly servers: number;
  readonly scv: number;
  /** The rate at which jobs leave for the other station while `count` are here; 0 at 0. */
  rate(count: number): number;
}

/** The count at the first of two stations that share a fixed population. */
export interface PairProcess extends Restorable {
  readonly count: CountDistribution;
  /** Returns true if the coefficients did not depend on the state. `duration` is above 0. */
  advance(first: Side, second: Side, duration: number, listener: OccupancyListener): boolean;
  settle(first: Side, second: Side): void;
}

export interface PairOptions {
  readonly population: number;
  /** The count at the first station at time 0. */
  readonly initial: number;
}
