import type { Extent } from '../chain/window.js';
import type { Population } from '../figures/population.js';
import type { Moment } from '../figures/write.js';
import { HIGH, LOW, type Buffers } from '../model/buffers.js';

/** The least and the greatest index of the weights that are left when each tail loses `negligible`. */
function rangeOf(weights: readonly number[], negligible: number): [first: number, last: number] {
  let [first, last] = [0, weights.length - 1];
  for (let tail = weights[first]; first < last && tail <= negligible;) tail += weights[++first];
  for (let tail = weights[last]; first < last && tail <= negligible;) tail += weights[--last];
  return [first, last];
}

function addTo(weights: number[], index: number, weight: number): void {
  while (weights.length <= index) weights.push(0);
  weights[index] += weight;
}

/** What a job that arrives at one time finds, kept until the traffic that follows is known. */
export class Snapshot {
  /** The high count that a high-class job finds if it joins, and that a job finds if it jumps. */
  readonly highAhead: readonly number[][] = [[], []];
  /** The greatest counts that matter. */
  readonly extent: Extent;
  private readonly least: Extent;
  private readonly weights: Float32Array;
  private readonly joining: Float32Array;

  constructor(buffers: Buffers, { population, census }: Moment, negligible: number) {
    const joinShare = (high: number, low: number, weight: number, jump: number): number =>
      jump < 1 && buffers.lowHasRoom(high, low) && census.joins[LOW] > 0
        ? (weight * (1 - jump)) / census.joins[LOW]
        : 0;
    const margins: number[][] = [[], []];
    population((high, low, weight, jump) => {
      const either = Math.max(weight, joinShare(high, low, weight, jump));
      addTo(margins[HIGH], high, either);
      addTo(margins[LOW], low, either);
      if (!buffers.highHasRoom(high, low)) return;
      addTo(this.highAhead[HIGH], high, weight / census.joins[HIGH]);
      if (census.jumps > 0) addTo(this.highAhead[LOW], high, (weight * jump) / census.jumps);
    });
    for (const ahead of this.highAhead) ahead.length = rangeOf(ahead, negligible ** 2)[1] + 1;
    const [highs, lows] = margins.map((weights) => rangeOf(weights, negligible));
    this.least = [highs[0], lows[0]];
    this.extent = [highs[1], lows[1]];
    this.weights = new Float32Array((highs[1] - highs[0] + 1) * (lows[1] - lows[0] + 1));
    this.joining = new Float32Array(this.weights.length);
    population((high, low, weight, jump) => {
      const cell = this.cellOf(high, low);
      if (cell < 0) return;
      this.weights[cell] = weight;
      this.joining[cell] = joinShare(high, low, weight, jump);
    });
  }

  /** The states that it holds. */
  get size(): number {
    return this.weights.length;
  }

  /** The share of those that join the low buffer that find the station empty. */
  get servedAtOnce(): number {
    return this.cellOf(0, 0) === 0 ? this.joining[0] : 0;
  }

  weightAt(high: number, low: number): number {
    const cell = this.cellOf(high, low);
    return cell < 0 ? 0 : this.weights[cell];
  }

  /** The counts that a job finds, given that it joins the low buffer. */
  readonly joiners: Population = (visit) => {
    const { least, extent, joining } = this;
    for (let high = least[HIGH], cell = 0; high <= extent[HIGH]; high++) {
      for (let low = least[LOW]; low <= extent[LOW]; low++, cell++)
        if (joining[cell] > 0) visit(high, low, joining[cell], 0);
    }
  };

  private cellOf(high: number, low: number): number {
    const { least, extent } = this;
    if (high < least[HIGH] || high > extent[HIGH] || low < least[LOW] || low > extent[LOW])
      return -1;
    return (high - least[HIGH]) * (extent[LOW] - least[LOW] + 1) + low - least[LOW];
  }
}
