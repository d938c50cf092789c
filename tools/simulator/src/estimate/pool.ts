import { FIELD, HISTOGRAM, type Batch } from '../measure/fields.js';
import { readHistograms } from '../measure/histogram.js';
import type { Meters } from '../measure/meters.js';
import type { Tally } from '../measure/tally.js';
import { PooledHistogram } from './pooled-histogram.js';
import { PooledSums } from './pooled-sums.js';

export interface PooledTally {
  readonly sums: PooledSums;
  /** By report row and kind. */
  readonly histograms: (PooledHistogram | undefined)[];
}

/** The batches so far. Added in the same order, they give the same figures to the last bit. */
export class Pool {
  batches = 0;
  private readonly inOrder: PooledTally[];
  private readonly byTally: Map<Tally, PooledTally>;

  constructor(
    private readonly meters: Meters,
    private readonly rows: number,
  ) {
    this.inOrder = meters.tallies.map(({ width }) => ({
      sums: new PooledSums(rows, width),
      histograms: Array.from({ length: rows * HISTOGRAM.kinds }, () => undefined),
    }));
    this.byTally = new Map(meters.tallies.map((tally, i) => [tally, this.inOrder[i]]));
  }

  add(batch: Batch): void {
    this.batches++;
    let at = 0;
    for (const { sums } of this.inOrder) at = sums.add(batch.sums, at);
    readHistograms(batch, (tally, index, bins) =>
      (this.inOrder[tally].histograms[index] ??= new PooledHistogram()).add(bins),
    );
  }

  of(tally: Tally): PooledTally {
    return this.byTally.get(tally) as PooledTally;
  }

  /** The half-width of the mean count over the mean count, each summed over time; at the worst station. */
  get precision(): number {
    let worst = 0;
    for (const meter of this.meters.all) {
      const { sums } = this.of(meter.total);
      let means = 0;
      let halfWidths = 0;
      for (let row = 0; row < this.rows; row++) {
        const { value, halfWidth } = sums.ratio(row, FIELD.count, FIELD.weight);
        means += value;
        halfWidths += halfWidth;
      }
      if (means > 0) worst = Math.max(worst, halfWidths / means);
    }
    return worst;
  }
}
