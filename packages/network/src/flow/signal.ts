import type { Restorable, Tape } from '@queuedrift/core';
import { CHANNEL } from './channels.js';
import type { Parabolas } from './parabolas.js';

/** A change of rate matters to a reader if it is this share of the rate and moves this many jobs. */
const NOTICED_SHARE = 0.1;
const NOTICED_JOBS = 0.5;

/**
 * A stream over time, as one station wrote it, for others to read at their own pace. Means over
 * any intervals add up to what was written, so no job is made or lost on the way.
 */
export class Signal implements Restorable {
  /** For each piece: its start, its end, and three coefficients per channel. */
  private readonly numbers: number[] = [];
  private readonly stride: number;

  constructor(width: number) {
    this.stride = 2 + 3 * width;
  }

  get isEmpty(): boolean {
    return this.numbers.length === 0;
  }

  append(piece: Parabolas): void {
    if (piece.parts === 0) return;
    this.numbers.push(piece.start, piece.end);
    piece.appendTo(this.numbers);
  }

  clear(): void {
    this.numbers.length = 0;
  }

  /** Writes the means of these channels from `start` to `end`. */
  read(start: number, end: number, channels: readonly number[], into: Float64Array): void {
    const { numbers, stride } = this;
    let covered = 0;
    for (let at = this.locate(start); at < numbers.length; at += stride) {
      const from = numbers[at];
      const until = numbers[at + 1];
      if (from >= end && covered > 0) break;
      const low = Math.min(until, Math.max(from, start));
      const high = Math.max(low, Math.min(until, end));
      const a = (low - from) / (until - from) - 0.5;
      const b = (high - from) / (until - from) - 0.5;
      const linear = (a + b) / 2;
      const square = (a * a + a * b + b * b) / 3 - 1 / 12;
      const share = covered > 0 ? (high - low) / (covered + high - low) : 1;
      for (let i = 0; i < channels.length; i++) {
        const channel = channels[i];
        const j = at + 2 + 3 * channel;
        const value = numbers[j] + linear * numbers[j + 1] + square * numbers[j + 2];
        into[channel] = share * value + (1 - share) * into[channel];
      }
      covered += high - low;
      if (until >= end) break;
    }
  }

  /** The value at `time` of the straight line that fits the piece which holds `inside`. */
  along(inside: number, time: number, channel: number): number {
    const { numbers } = this;
    const at = this.locate(inside);
    const u =
      Math.min(1, Math.max(0, (time - numbers[at]) / (numbers[at + 1] - numbers[at]))) - 0.5;
    return Math.max(0, numbers[at + 2 + 3 * channel] + u * numbers[at + 3 + 3 * channel]);
  }

  /** The end of the piece that holds `time`; Infinity after the last. */
  nextBreak(time: number): number {
    const end = this.numbers[this.locate(time) + 1];
    return end > time * (1 + 1e-13) ? end : Infinity;
  }

  /**
   * How far from `start` a reader may go in one interval without averaging a burst away. It takes
   * at most `share` of the stream, and has `others` jobs per unit time from all its inputs.
   * Method: the swinging door, on the cumulative flow.
   */
  smoothUntil(start: number, share: number, others: number): number {
    const { numbers, stride } = this;
    const first = this.locate(start);
    let [jobs, least, most, floor, ceiling] = [0, Infinity, 0, -Infinity, Infinity];
    for (let at = first; at < numbers.length && numbers[at + 1] > start; at += stride) {
      const rate = share * numbers[at + 2 + 3 * CHANNEL.total];
      const elapsed = numbers[at + 1] - start;
      jobs += rate * Math.min(elapsed, numbers[at + 1] - numbers[at]);
      least = Math.min(least, rate);
      most = Math.max(most, rate);
      floor = Math.max(floor, (jobs - NOTICED_JOBS) / elapsed);
      ceiling = Math.min(ceiling, (jobs + NOTICED_JOBS) / elapsed);
      if (floor > ceiling && most - least > NOTICED_SHARE * Math.max(most, others))
        return numbers[at];
    }
    return Infinity;
  }

  save(tape: Tape): void {
    tape.write(this.numbers.length);
    tape.writeArray(this.numbers);
  }

  restore(tape: Tape): void {
    this.clear();
    for (let left = tape.read(); left > 0; left--) this.numbers.push(tape.read());
  }

  /** Where the first piece that ends after `time` is, or else the last. */
  private locate(time: number): number {
    const { numbers, stride } = this;
    const nudged = time * (1 + 1e-13);
    let low = 0;
    let high = numbers.length / stride - 1;
    while (low < high) {
      const middle = (low + high) >> 1;
      if (numbers[middle * stride + 1] > nudged) high = middle;
      else low = middle + 1;
    }
    return low * stride;
  }
}
