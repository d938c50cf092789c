import { firstPassage } from '@queuedrift/core/grid';
import type { Extent } from '../chain/window.js';
import { HIGH, LOW, type Buffers } from '../model/buffers.js';
import { conditionsFrom, type Outlook, type Stay } from './outlook.js';
import type { Snapshot } from './snapshot.js';
import {
  ENDS,
  HIGH_EDGE,
  LEFT,
  LOW_EDGE,
  STARTED,
  TaggedChain,
  taggedCells,
} from './tagged-chain.js';

/** The work of one step, per state, in cells swept. */
const STEP_COST = 8;
const MOST_CELLS = 2e6;
const GROWTH = 1.4;

/** The exact delays of the low buffer's jobs, as times of first passage. */
export class LowPassages {
  private extent: Extent;
  private chain: { readonly ahead: number; readonly tagged: TaggedChain } | undefined;

  /** @param extent It holds that of every snapshot, and grows where the jobs go further. */
  constructor(
    private readonly buffers: Buffers,
    private readonly outlook: Outlook,
    [high, low]: Extent,
    private readonly negligible: number,
    private readonly simd: boolean,
  ) {
    this.extent = this.within([high + 2, low + 2]);
  }

  /** The work of one step for a job that finds `snapshot`; Infinity if its chain is too large. */
  stepCost(snapshot: Snapshot): number {
    const cells = taggedCells(this.buffers, this.extent, this.aheadIn(snapshot));
    return cells > MOST_CELLS ? Infinity : STEP_COST * cells;
  }

  /** Undefined if it would take more than `budget` cells of work. */
  stayOf(snapshot: Snapshot, time: number, budget: number): Stay | undefined {
    const { buffers, negligible } = this;
    while (this.stepCost(snapshot) < budget) {
      const ahead = this.aheadIn(snapshot);
      if (!this.chain || ahead > this.chain.ahead || ahead * GROWTH < this.chain.ahead)
        this.chain = { ahead, tagged: new TaggedChain(buffers, this.extent, ahead, this.simd) };
      const { tagged } = this.chain;
      const ends = firstPassage(tagged.stepper, {
        start: tagged.startOf(snapshot.joiners),
        ends: ENDS,
        timed: ENDS,
        conditions: conditionsFrom(this.outlook, time, tagged.stepper.chain.rates),
        remainder: negligible,
        budget,
      });
      if (!ends) return undefined;
      const tight = [HIGH_EDGE, LOW_EDGE].map((edge) => ends[edge].probability > 100 * negligible);
      if (!tight.includes(true)) return { wait: ends[STARTED], response: ends[LEFT] };
      this.extent = this.within(
        this.extent.map((count, k) => (tight[k] ? Math.ceil(GROWTH * count) : count)),
      );
      this.chain = undefined;
    }
    return undefined;
  }

  private aheadIn({ extent }: Snapshot): number {
    return Math.min(extent[LOW], this.extent[LOW] - 1);
  }

  private within(counts: readonly number[]): Extent {
    return [Math.min(counts[HIGH], this.buffers.high), Math.min(counts[LOW], this.buffers.low)];
  }
}
