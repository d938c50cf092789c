import {
  Flows,
  Interval,
  joinTimelines,
  type DelayDistribution,
  type Inflow,
  type Timeline,
} from '@queuedrift/core';
import type { Buffers } from '../model/buffers.js';
import { readRates } from '../model/rates.js';

/** The delays of a job that is in the end served. */
export interface Stay {
  readonly wait: DelayDistribution;
  readonly response: DelayDistribution;
}

/** The station's rates as time goes on. */
export interface Outlook extends Timeline {
  /** Writes the rates to hold from `start` to `end`, with no breakpoint between: those `at` the middle, by default. */
  read(start: number, end: number, into: Float64Array, at?: number): void;
}

export function steadyOutlook(rates: Float64Array): Outlook {
  return {
    nextBreak: () => Infinity,
    isFlat: () => true,
    read: (_start, _end, into) => into.set(rates),
  };
}

export function outlookOf(buffers: Buffers, inflow: Inflow): Outlook {
  const timeline = joinTimelines([inflow, ...buffers.services.map(({ rate }) => rate)]);
  const [interval, flows] = [new Interval(), new Flows(2)];
  return {
    nextBreak: (time) => timeline.nextBreak(time),
    isFlat: (time) => timeline.isFlat(time),
    read(start, end, into, at) {
      inflow.read(interval.set(start, end < Infinity ? end : start, at), flows);
      readRates(buffers, interval, flows, into);
    },
  };
}

/** On a ramp, rates are held for this many events, or for this share of the job's age if longer. */
const HELD = { events: 4, age: 0.25 };

/** The `conditions` of a passage that starts at `time`. */
export function conditionsFrom(
  outlook: Outlook,
  time: number,
  rates: Float64Array,
): (elapsed: number) => number {
  return (elapsed) => {
    const now = time + elapsed;
    const left = outlook.nextBreak(now) - now;
    outlook.read(now, now + left, rates);
    if (outlook.isFlat(now)) return left;
    const pace = rates.reduce((a, b) => a + b);
    const length = Math.min(left, Math.max(HELD.events / pace, HELD.age * elapsed));
    outlook.read(now, now + length, rates);
    return length;
  };
}
