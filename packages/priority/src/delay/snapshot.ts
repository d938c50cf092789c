import type { Aggregate } from '../grid/aggregate.js';
import type { Layout } from '../grid/layout.js';
import type { Level } from '../grid/level.js';
import type { Blocking, Surroundings } from '../grid/rates.js';

/** One class's grid at a report time. */
export interface Snapshot {
  readonly layout: Layout;
  readonly values: Float64Array;
  readonly above: Aggregate | undefined;
  readonly below: Blocking | undefined;
  /** The higher classes' arrival and service rates, summed, that `above` goes with. */
  readonly offered: number;
  readonly speed: number;
}

export function higherRates({ own, traffic }: Surroundings): { offered: number; speed: number } {
  let [offered, speed] = [0, 0];
  for (let k = 0; k < own; k++) {
    offered += traffic.arrivals.rate[k];
    speed += traffic.service.rate[k];
  }
  return { offered, speed };
}

export function snapshotOf({ grid, values }: Level, around: Surroundings): Snapshot | undefined {
  const { above, below } = around;
  return (
    grid && {
      layout: grid.layout,
      values: values.slice(),
      above: above?.snapshot(),
      below: below && { ...below, shares: below.shares.slice() },
      ...higherRates(around),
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
    down[count] = snapshot.speed > 0 ? (down[count] * speed) / snapshot.speed : speed / around.own;
  }
  return above;
}
