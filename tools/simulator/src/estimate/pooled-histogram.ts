import type { Bins } from '../measure/fields.js';
import { ratioHalfWidth, type Estimate } from './interval.js';

// Summed over the batches, for each slot: the weight up to and with it; the square of that; its
// product with the batch's whole weight; and the square of the slot's own weight.
const CUMULATIVE = 0;
const SQUARED = 1;
const BY_TOTAL = 2;
const OWN_SQUARED = 3;
const STRIDE = 4;

/** A histogram over all batches. Slot 0 holds the zeros, and slot i the bin `first` + i − 1. */
export class PooledHistogram {
  max = -Infinity;
  private min = Infinity;
  private first = 0;
  private slots = 1;
  private moments = new Float64Array(STRIDE);

  add({ zeros, min, max, first, weights }: Bins): void {
    this.min = Math.min(this.min, min);
    this.max = Math.max(this.max, max);
    if (weights.length > 0) this.cover(first, first + weights.length);
    let total = zeros;
    for (let i = 0; i < weights.length; i++) total += weights[i];
    const { moments, slots } = this;
    let cumulative = 0;
    for (let slot = 0, i = this.first - first - 1; slot < slots; slot++, i++) {
      const own = slot === 0 ? zeros : i >= 0 && i < weights.length ? weights[i] : 0;
      const at = slot * STRIDE;
      cumulative += own;
      moments[at + CUMULATIVE] += cumulative;
      moments[at + SQUARED] += cumulative * cumulative;
      moments[at + BY_TOTAL] += cumulative * total;
      moments[at + OWN_SQUARED] += own * own;
    }
  }

  /** The share of the values that equal a whole number. */
  probability(count: number, batches: number): Estimate {
    const slot = count === 0 ? 0 : count - this.first + 1;
    if (count > 0 && (slot < 1 || slot >= this.slots)) return { value: 0, halfWidth: 0 };
    const own = (moment: number): number => this.at(slot, moment) - this.at(slot - 1, moment);
    return this.share(own(CUMULATIVE), this.at(slot, OWN_SQUARED), own(BY_TOTAL), batches);
  }

  /**
   * A quantile, with the interval of Woodruff (1952): that of the share below it, carried back
   * through the distribution.
   *
   * @param edge The least value of a bin. Without it, bins are whole numbers.
   */
  quantile(level: number, batches: number, edge?: (bin: number) => number): Estimate {
    const slot = this.slotOf(level);
    const noiseAt = (i: number): number =>
      this.share(this.at(i, CUMULATIVE), this.at(i, SQUARED), this.at(i, BY_TOTAL), batches)
        .halfWidth;
    const noise = Math.max(noiseAt(slot), noiseAt(slot - 1));
    const value = this.valueAt(level, edge);
    if (Number.isNaN(noise)) return { value, halfWidth: NaN };
    const [low, high] = [this.valueAt(level - noise, edge), this.valueAt(level + noise, edge)];
    return { value, halfWidth: Math.max(value - low, high - value) };
  }

  private get total(): number {
    return this.at(this.slots - 1, CUMULATIVE);
  }

  private at(slot: number, moment: number): number {
    return slot < 0 ? 0 : this.moments[slot * STRIDE + moment];
  }

  private share(sum: number, squared: number, byTotal: number, batches: number): Estimate {
    const value = sum / this.total;
    const totalSquared = this.at(this.slots - 1, SQUARED);
    const residuals = squared - 2 * value * byTotal + value * value * totalSquared;
    return { value, halfWidth: ratioHalfWidth(residuals, this.total, batches) };
  }

  private slotOf(level: number): number {
    const wanted = level * this.total;
    let low = 0;
    for (let high = this.slots - 1; low < high;) {
      const middle = (low + high) >> 1;
      if (this.at(middle, CUMULATIVE) >= wanted) high = middle;
      else low = middle + 1;
    }
    return low;
  }

  private valueAt(level: number, edge?: (bin: number) => number): number {
    if (level >= 1) return this.max;
    const slot = this.slotOf(level);
    if (slot === 0) return this.min;
    const bin = this.first + slot - 1;
    if (!edge) return bin;
    const below = this.at(slot - 1, CUMULATIVE);
    const part = (level * this.total - below) / (this.at(slot, CUMULATIVE) - below);
    const low = Math.max(this.min, edge(bin));
    return low + part * (Math.min(this.max, edge(bin + 1)) - low);
  }

  /** Widens the window. Earlier batches had nothing in the new bins. */
  private cover(from: number, to: number): void {
    if (this.slots === 1) this.first = from;
    const below = Math.max(0, this.first - from);
    const slots = below + Math.max(this.slots, to - this.first + 1);
    if (slots === this.slots) return;
    const moments = new Float64Array(slots * STRIDE);
    for (let slot = 0; slot < slots; slot++) {
      const old = Math.max(0, Math.min(this.slots - 1, slot - below));
      const kept = slot === 0 || (old > 0 && old === slot - below) ? STRIDE : OWN_SQUARED;
      for (let i = 0; i < kept; i++) moments[slot * STRIDE + i] = this.at(old, i);
    }
    this.first -= below;
    this.slots = slots;
    this.moments = moments;
  }
}
