import type { Shape } from '@queuedrift/core';

/** A station of a closed loop, with any self-loop folded into its service. */
export interface Server {
  /** The whole station's rate of completions while it holds `count` jobs. */
  rate(count: number): number;
  readonly scv: number;
  /** The distribution of its service times, if more is known than `scv`. */
  readonly shape?: Shape;
}

/** Two stations that pass a fixed number of jobs to each other. */
export interface Loop {
  readonly population: number;
  readonly first: Server;
  readonly second: Server;
}

/** Whether both stations work at one rate, whatever their counts. */
export function hasFixedRates({ population, first, second }: Loop): boolean {
  for (let count = 2; count <= population; count++) {
    if (first.rate(count) !== first.rate(1) || second.rate(count) !== second.rate(1)) return false;
  }
  return true;
}
