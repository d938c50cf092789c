import type { Host } from '../engine/host.js';
import { FIELD } from '../measure/fields.js';
import { ABANDONED, LOST } from '../measure/visit.js';

/** What the slices of a pilot run show of one station. */
export class Settling {
  private readonly counts: number[] = [];
  private readonly waiting: number[] = [];
  private shed = 0;

  constructor(readonly host: Host) {}

  get isUnbounded(): boolean {
    return (this.host.station.capacity ?? Infinity) === Infinity;
  }

  /** Takes the station's sums as one slice, and empties them. */
  takeSlice(): void {
    const { sums } = this.host.meter.total;
    this.counts.push(sums[FIELD.count] / sums[FIELD.weight]);
    this.waiting.push((sums[FIELD.count] - sums[FIELD.busy]) / sums[FIELD.weight]);
    this.shed += sums[FIELD.flows + LOST] + sums[FIELD.flows + ABANDONED];
    sums.fill(0);
  }

  /**
   * Whether successive means still remember each other, by von Neumann's ratio. 64 independent
   * means give a correlation of 0 ± 1/8; 1/2 means that a slice is about one relaxation time long.
   */
  get isCorrelated(): boolean {
    const { counts } = this;
    const mean = counts.reduce((a, b) => a + b, 0) / counts.length;
    let spread = 0;
    let steps = 0;
    counts.forEach((value, i) => {
      spread += (value - mean) ** 2;
      if (i > 0) steps += (value - counts[i - 1]) ** 2;
    });
    // A station with no chance in it repeats itself, and the slices beat against its cycle.
    return spread > counts.length * (1e-3 * mean) ** 2 && 1 - steps / (2 * spread) > 0.5;
  }

  /** Whether the line grew in nearly every slice, with nothing to hold it back. */
  get isRunningAway(): boolean {
    const { waiting } = this;
    const rises = waiting.filter((value, i) => value > waiting[i - 1] + 1e-6).length;
    return this.isUnbounded && this.shed === 0 && rises >= 0.9 * waiting.length;
  }
}
