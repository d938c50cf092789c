import type { Layout } from '../grid/layout.js';
import type { Level } from '../grid/level.js';
import type { Blocking, Surroundings } from '../grid/rates.js';
import type { Counts } from '../model/counts.js';
import type { Setup } from '../model/setup.js';
import type { Traffic } from '../model/traffic.js';
import { carriedShare, workOf } from './workload.js';

/** The classes above one, at a report time. Work is time at the greatest service rates. */
export interface HigherJobs {
  readonly meanCount: number;
  readonly meanWork: number;
  /** The share of each class's arrivals that a job waiting below them has to let by. */
  readonly carried: readonly number[];
}

function higherJobsOf(setup: Setup, own: number, traffic: Traffic, counts: Counts): HigherJobs {
  let [meanCount, meanWork] = [0, 0];
  const carried = Array.from({ length: own }, (_, k) => {
    meanCount += counts.byClass[k].mean;
    meanWork += workOf(setup, counts, k).all;
    // In a shared buffer no higher job is lost while there is a lower one to push out.
    return setup.capacity < Infinity ? 1 : carriedShare(traffic, counts, k);
  });
  return { meanCount, meanWork, carried };
}

/** One class's grid at a report time. */
export interface Snapshot {
  readonly layout: Layout;
  readonly values: Float64Array;
  readonly higher: HigherJobs;
  readonly below: Blocking | undefined;
  /** The share of the server's time that the higher classes ask for. */
  readonly higherLoad: number;
}

export function snapshotOf(
  setup: Setup,
  { grid, values }: Level,
  { own, traffic, below }: Surroundings,
  counts: Counts,
): Snapshot | undefined {
  let higherLoad = 0;
  for (let k = 0; k < own; k++) higherLoad += traffic.load(k);
  return (
    grid && {
      layout: grid.layout,
      values: values.slice(),
      higher: higherJobsOf(setup, own, traffic, counts),
      below: below && { ...below, shares: below.shares.slice() },
      higherLoad,
    }
  );
}
