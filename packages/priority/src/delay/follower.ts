import type { StationRecord } from '@queuedrift/core';
import { firstPassage } from '@queuedrift/core/grid';
import { BUSY_OWN_RATE, setService } from '../grid/channels.js';
import type { Layout } from '../grid/layout.js';
import { setRates } from '../grid/rates.js';
import type { Fate } from './arrival.js';
import type { Outlook } from './outlook.js';
import { aboveUnder, type Snapshot } from './snapshot.js';
import { ENDS, TaggedChain } from './tagged.js';

export interface Effort {
  readonly simd: boolean;
  /** The share of jobs that need not be followed to the end. */
  readonly remainder: number;
  /** The most work for one arrival time, in cells swept. */
  readonly budget: number;
}

/** The higher classes' rates are read again after this share of the time that a job has waited. */
const REFRESH = 0.15;
/** Chains come in sizes this far apart, so that one serves many report times. */
const LADDER = 1.5;
const MOST_KEPT = 8;

/** Follows jobs of one class, below the first, through the higher jobs that come after them. */
export class Follower {
  private readonly higherTop: number;
  private readonly chains = new Map<string, TaggedChain>();

  /** @param snapshots By report row. */
  constructor(
    private readonly own: number,
    private readonly snapshots: readonly (Snapshot | undefined)[],
    private readonly effort: Effort,
  ) {
    this.higherTop = snapshots.reduce(
      (most, at) => Math.max(most, at?.layout.plan.higherTop ?? 0),
      0,
    );
  }

  /** Undefined if that is too much work. */
  follow({ times }: StationRecord, row: number, outlook: Outlook): Fate | undefined {
    const { own, snapshots, effort } = this;
    const snapshot = snapshots[row];
    if (!snapshot) return undefined;
    const tagged = this.chainFor(snapshot);
    const { layout, stepper, noise } = tagged;
    const { rates } = stepper.chain;
    let latest = row;
    const conditions = (elapsed: number): number => {
      const time = times[row] + elapsed;
      const { end, traffic } = outlook.at(time);
      while (times[latest + 1] <= time * (1 + 1e-12)) latest++;
      const around = { own, traffic, above: undefined, below: snapshot.below };
      const above = aboveUnder(snapshots[latest] ?? snapshot, around);
      setRates(layout, { ...around, above }, rates, noise);
      // The noise that stands for variance moves counts, not jobs.
      setService(rates, BUSY_OWN_RATE, traffic.service.rate[own], snapshot.below?.afterOthers ?? 0);
      const next = above ? (times[latest + 1] ?? Infinity) : Infinity;
      return Math.min(end - time, Math.max(next - time, REFRESH * elapsed));
    };
    const start = tagged.start(snapshot.layout, snapshot.values);
    const ends = firstPassage(stepper, { ...effort, start, ends: ENDS, timed: 2, conditions });
    return ends && { response: ends[0], wait: ends[1], served: ends[0].probability };
  }

  /** A chain with room for all but the least likely places. */
  private chainFor({ layout, values }: Snapshot): TaggedChain {
    const { rules, plan } = layout;
    const needed = reach(layout, values, 0.01 * this.effort.remainder) + 1;
    const rung = Math.ceil(LADDER ** Math.ceil(Math.log(needed + 3) / Math.log(LADDER)));
    const wanted = {
      higherTop: this.higherTop,
      ownTop: Math.min(rules.ownRoom, rung),
      scvs: plan.scvs,
    };
    const key = [wanted.ownTop, ...plan.scvs].join();
    if (this.chains.size > MOST_KEPT) this.chains.clear();
    const chain = this.chains.get(key) ?? new TaggedChain(rules, wanted, this.effort.simd);
    this.chains.set(key, chain);
    return chain;
  }
}

/** The own count above which there is only a `negligible` probability. */
function reach({ lengths, plan }: Layout, values: Float64Array, negligible: number): number {
  const byCount = new Float64Array(plan.ownTop + 1);
  for (let line = 0, cell = 0; line < lengths.length; line++)
    for (let n = 0; n < lengths[line]; n++) byCount[n] += values[cell++];
  let top = plan.ownTop;
  for (let tail = byCount[top]; top > 0 && tail < negligible;) tail += byCount[--top];
  return top;
}
