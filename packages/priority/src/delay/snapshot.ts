import type { Aggregate } from '../grid/aggregate.js';
import type { Layout } from '../grid/layout.js';
import type { Level } from '../grid/level.js';
import type { Blocking, Surroundings } from '../grid/rates.js';
import type { Counts } from '../model/counts.js';
import { sumOf } from '../model/setup.js';

/** One class's grid at a report time. */
export interface Snapshot {
  readonly layout: Layout;
  readonly values: Float64Array;
  readonly above: Aggregate | undefined;
  readonly below: Blocking | undefined;
  /** The higher classes' arrival rate, and their rate of service while any is present. */
  readonly offered: number;
  readonly speed: number;
}

/** The same two under lasting traffic, where each class gets the time that those above it leave. */
function higherRates({ own, traffic }: Surroundings): { offered: number; speed: number } {
  let [offered, busy, served] = [0, 0, 0];
  for (let k = 0; k < own; k++) {
    const share = Math.min(1 - busy, traffic.load(k));
    offered += traffic.arrivals.rate[k];
    busy += share;
    served += share * traffic.service.rate[k];
  }
  return { offered, speed: busy > 0 ? served / busy : traffic.service.rate[own - 1] };
}

/** @param counts In a transient, where the mix of higher jobs present lags behind the traffic. */
export function snapshotOf(
  { grid, values }: Level,
  around: Surroundings,
  counts: Counts | undefined,
): Snapshot | undefined {
  const { above, below, own } = around;
  const { offered, speed } = higherRates(around);
  const busy = counts ? sumOf(counts.busy, own) : 0;
  return (
    grid && {
      layout: grid.layout,
      values: values.slice(),
      above: above?.snapshot(),
      below: below && { ...below, shares: below.shares.slice() },
      offered,
      speed: counts && busy > 1e-9 ? sumOf(counts.served, own) / busy : speed,
    }
  );
}

/** The higher classes as the snapshot has them, with their rates scaled to the traffic of `around`. */
export function aboveUnder(snapshot: Snapshot, around: Surroundings): Aggregate | undefined {
  const { offered, speed } = higherRates(around);
  if (offered === snapshot.offered && speed === snapshot.speed) return snapshot.above;
  const above = snapshot.above?.snapshot();
  if (!above) return undefined;
  const { busyUp, idleUp, down, noise } = above;
  const more = (rate: number): number =>
    snapshot.offered > 0 ? (rate * offered) / snapshot.offered : offered;
  for (let count = 0; count < down.length; count++) {
    busyUp[count] = Math.max(0, more(busyUp[count] - noise[count]) + noise[count]);
    idleUp[count] = more(idleUp[count]);
    down[count] = snapshot.speed > 0 ? (down[count] * speed) / snapshot.speed : speed;
  }
  return above;
}
