import { joinTimelines, type Flows, type Inflow, type Interval } from '@queuedrift/core';
import { emptyStream, rateChannel } from './channels.js';
import { Parabolas } from './parabolas.js';
import { Signal } from './signal.js';

/** What reached a station from others, kept for the figures that look ahead. */
export class ArrivalLog {
  readonly piece: Parabolas;
  private readonly signal: Signal;
  private readonly values: Float64Array;

  constructor(private readonly classCount: number) {
    this.values = emptyStream(classCount);
    this.piece = new Parabolas(this.values.length);
    this.signal = new Signal(this.values.length);
  }

  /** Notes a part of an interval, or an instant. `external` is the sources' share of `arrivals`. */
  add(interval: Interval, arrivals: Flows, external: Flows): void {
    for (let k = 0; k < this.classCount; k++) {
      this.values[rateChannel(k)] = Math.max(0, arrivals.rate[k] - external.rate[k]);
      this.values[rateChannel(k) + 1] = arrivals.scv[k];
    }
    if (interval.duration > 0) this.piece.add(interval, this.values);
  }

  accept(): void {
    this.signal.append(this.piece);
  }

  /** The station's whole input. Past the horizon, what came from other stations last holds. */
  inflow(sources: Inflow): Inflow {
    const { signal, values, classCount } = this;
    const nextBreak = (time: number): number =>
      signal.isEmpty ? Infinity : signal.nextBreak(time);
    const isPast = (time: number): boolean => nextBreak(time) === Infinity;
    const timeline = joinTimelines([sources, { nextBreak, isFlat: isPast }]);
    return {
      nextBreak: (time) => timeline.nextBreak(time),
      isFlat: (time) => timeline.isFlat(time),
      read(interval, into) {
        sources.read(interval, into);
        const inside = (interval.start + interval.end) / 2;
        const past = isPast(inside);
        for (let k = 0; k < classCount; k++) {
          const rate = rateChannel(k);
          into.rate[k] += past ? values[rate] : signal.along(inside, interval.at, rate);
          into.scv[k] = past ? values[rate + 1] : signal.along(inside, interval.at, rate + 1);
        }
      },
    };
  }
}
