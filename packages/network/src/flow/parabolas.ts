import type { Interval } from '@queuedrift/core';
import { CHANNEL } from './channels.js';

/**
 * Fits a parabola to each channel of a stream, from its means over the parts that the scheduler
 * solved an interval in. With u from −1/2 to 1/2, it is mean + slope·u + curve·(u² − 1/12).
 */
export class Parabolas {
  start = 0;
  end = 0;
  parts = 0;
  private edge = 0;
  private readonly first: Float64Array;
  private readonly last: Float64Array;
  private readonly integral: Float64Array;

  constructor(readonly width: number) {
    [this.first, this.last, this.integral] = [0, 1, 2].map(() => new Float64Array(width));
  }

  add(interval: Interval, values: Float64Array): void {
    const { first, last, integral, width } = this;
    const { duration } = interval;
    if (this.parts++ === 0) {
      this.start = interval.start;
      this.edge = duration;
      for (let i = 0; i < width; i++) integral[i] = duration * (first[i] = last[i] = values[i]);
    } else {
      for (let i = 0; i < width; i++) integral[i] += duration * (last[i] = values[i]);
    }
    this.end = interval.end;
  }

  mean(channel: number): number {
    return this.integral[channel] / (this.end - this.start);
  }

  /** The last part's mean less the first's. */
  rise(channel: number): number {
    return this.last[channel] - this.first[channel];
  }

  /** How far the outer parts lie above the mean. */
  bend(channel: number): number {
    return this.parts < 3 ? 0 : (this.first[channel] + this.last[channel]) / 2 - this.mean(channel);
  }

  /** Appends each channel's mean, slope and curve, flattened where they would go below zero. */
  appendTo(numbers: number[]): void {
    const share = this.edge / (this.end - this.start);
    const perRise = this.parts < 3 ? 0 : 1 / (1 - share);
    const perBend = this.parts < 3 ? 0 : 6 / ((1 - share) * (1 - 2 * share));
    for (let i = 0; i < this.width; i++) {
      const mean = this.mean(i);
      const slope = perRise * this.rise(i);
      const curve = perBend * this.bend(i);
      const dip =
        curve > Math.abs(slope)
          ? curve / 12 + (slope * slope) / (4 * curve)
          : Math.abs(slope) / 2 - curve / 6;
      const kept = dip > mean && i !== CHANNEL.imbalance ? Math.max(0, mean) / (dip || 1) : 1;
      numbers.push(mean, kept * slope, kept * curve);
    }
  }
}
