import type { StationRecord } from '@queuedrift/core';
import { firstPassage } from '@queuedrift/core/grid';
import { BUSY_OWN_RATE, setService } from '../grid/channels.js';
import { setRates } from '../grid/rates.js';
import type { Setup } from '../model/setup.js';
import type { Fate } from './arrival.js';
import { HigherWork } from './higher-work.js';
import type { Outlook } from './outlook.js';
import type { Snapshot } from './snapshot.js';
import { ENDS, TaggedChain } from './tagged.js';

export interface Effort {
  readonly simd: boolean;
  /** True if the report times are close enough to show every rise of the higher count. */
  readonly isSmooth: boolean;
  /** The share of jobs that need not be followed to the end. */
  readonly remainder: number;
  /** The most work for one arrival time, in cells swept. */
  readonly budget: number;
}

/** The higher classes' losses are read again after this share of the time that a job has waited. */
const REFRESH = 0.15;
/** Chains come in sizes this far apart, so that one serves many report times. */
const LADDER = 1.5;
const MOST_KEPT = 8;
const MOST_BEYOND = 64;

/** Follows jobs of one class, below the first, through the higher jobs that come after them. */
export class Follower {
  private readonly higherTop: number;
  /** By row: the higher count that is hardly ever passed from then on. */
  private readonly higherReach: number[] = [];
  private readonly chains = new Map<string, TaggedChain>();
  /** Undefined where there is one higher class, whose jobs are followed themselves. */
  private readonly work: HigherWork | undefined;

  /** @param snapshots By report row. */
  constructor(
    setup: Setup,
    private readonly own: number,
    private readonly snapshots: readonly (Snapshot | undefined)[],
    private readonly effort: Effort,
  ) {
    const higher = snapshots.flatMap((snapshot) => snapshot?.higher ?? []);
    this.work = own > 1 ? new HigherWork(setup, own, higher) : undefined;
    // Past the horizon no grid shows how far the higher count goes, so its last load must.
    const last = snapshots.findLast(Boolean);
    const load = last?.higherLoad ?? 0;
    const beyond = Math.min(
      MOST_BEYOND,
      load < 1 ? Math.ceil(Math.log(effort.remainder) / Math.log(load)) : Infinity,
    );
    this.higherTop = last
      ? Math.min(last.layout.rules.higherRoom, Math.max(last.layout.plan.higherTop, beyond))
      : 0;
    for (let row = snapshots.length - 1, most = beyond; row >= 0; row--) {
      const snapshot = snapshots[row];
      if (snapshot) most = Math.max(most, reach(snapshot, 'higher', 0.1 * effort.remainder));
      this.higherReach[row] = most;
    }
  }

  /** Undefined if that is too much work. */
  follow({ times }: StationRecord, row: number, outlook: Outlook): Fate | undefined {
    const { own, snapshots, effort, work } = this;
    const snapshot = snapshots[row];
    if (!snapshot) return undefined;
    const tagged = this.chainFor(snapshot, row);
    const { layout, stepper, noise } = tagged;
    const { rates } = stepper.chain;
    const isThinned =
      work && layout.rules.sharedRoom === Infinity && layout.rules.higherRoom < Infinity;
    let latest = row;
    const conditions = (elapsed: number): number => {
      const time = times[row] + elapsed;
      const { end, traffic } = outlook.at(time);
      while (times[latest + 1] <= time * (1 + 1e-12)) latest++;
      const above = work?.ratesUnder(traffic, (snapshots[latest] ?? snapshot).higher);
      setRates(layout, { own, traffic, above, below: snapshot.below }, rates, noise);
      // The noise that stands for variance moves counts, not jobs.
      setService(rates, BUSY_OWN_RATE, traffic.service.rate[own], snapshot.below?.afterOthers ?? 0);
      const next = isThinned ? (times[latest + 1] ?? Infinity) : Infinity;
      return Math.min(end - time, Math.max(next - time, REFRESH * elapsed));
    };
    const start = tagged.start(snapshot.layout, snapshot.values, work?.stretch(snapshot));
    const ends = firstPassage(stepper, {
      ...effort,
      start,
      ends: ENDS,
      timed: 2,
      conditions,
    });
    return ends && { response: ends[0], wait: ends[1], served: ends[0].probability };
  }

  /** A chain with room for all but the least likely places. */
  private chainFor(snapshot: Snapshot, row: number): TaggedChain {
    const { rules, plan } = snapshot.layout;
    const rung = (least: number): number =>
      Math.ceil(LADDER ** Math.ceil(Math.log(least + 3) / Math.log(LADDER)));
    const ownTop = Math.min(
      rules.ownRoom,
      rung(reach(snapshot, 'own', 0.1 * this.effort.remainder)),
    );
    // Between two report times a burst may take the higher count past all that the reports saw.
    const higherTop = Math.min(
      this.higherTop,
      this.effort.isSmooth ? rung(this.higherReach[row]) : Infinity,
    );
    const key = [higherTop, ownTop, ...plan.scvs].join();
    if (this.chains.size > MOST_KEPT) this.chains.clear();
    const chain =
      this.chains.get(key) ??
      new TaggedChain(rules, { higherTop, ownTop, scvs: plan.scvs }, this.effort.simd);
    this.chains.set(key, chain);
    return chain;
  }
}

/** The count above which there is only a `negligible` probability. */
function reach({ layout, values }: Snapshot, of: 'own' | 'higher', negligible: number): number {
  const { lines, lengths, plan } = layout;
  let top = of === 'own' ? plan.ownTop : plan.higherTop;
  const byCount = new Float64Array(top + 1);
  for (let line = 0, cell = 0; line < lengths.length; line++)
    for (let n = 0; n < lengths[line]; n++)
      byCount[of === 'own' ? n : lines[line].higher] += values[cell++];
  for (let tail = byCount[top]; top > 0 && tail < negligible;) tail += byCount[--top];
  return top;
}
