import type { Extent } from '../chain/window.js';
import { HIGH, LOW, type Buffers } from '../model/buffers.js';
import { RATE_COUNT } from '../model/rates.js';
import { LowMoments, type Moments } from './low-moments.js';
import type { Outlook } from './outlook.js';
import type { Snapshot } from './snapshot.js';

/** The least number of steps over the horizon. */
const STEPS = 100;
/** The most breakpoints followed past the last report time. */
const BREAKS_BEYOND = 200;
/** The most states times steps: about ten seconds. */
const MOST_WORK = 1e8;

export interface Arrival {
  readonly time: number;
  readonly snapshot: Snapshot;
}

/** The times from `start` to `end`, cut at the breakpoints and to at most `longest`. */
function cuts(
  outlook: Outlook,
  start: number,
  end: number,
  longest: number,
  most: number,
): number[] {
  const times = [start];
  for (let time = start; time < end && times.length <= most;) {
    const next = outlook.nextBreak(time);
    const stop = next < end * (1 - 1e-12) ? next : end;
    const parts = Math.max(1, Math.ceil((stop - time) / longest - 1e-9));
    for (let i = 1; i < parts; i++) times.push(time + ((stop - time) * i) / parts);
    times.push((time = stop));
  }
  return times;
}

/** The steps past `last`, for as long as the rates change but at most for `span`, and the rates after them. */
function beyond(
  outlook: Outlook,
  last: number,
  span: number,
): { times: number[]; rates: Float64Array } {
  let times = cuts(outlook, last, last + span, (4 * span) / STEPS, BREAKS_BEYOND);
  const constant = times.findIndex((time) => outlook.nextBreak(time) === Infinity);
  const [rates, held] = [new Float64Array(RATE_COUNT), new Float64Array(RATE_COUNT)];
  if (constant >= 0) {
    times = times.slice(0, constant + 1);
    outlook.read(times[constant], Infinity, rates);
    return { times, rates };
  }
  // Rates that go on changing are replaced by their means.
  const length = times[times.length - 1] - last;
  for (let i = 1; i < times.length; i++) {
    outlook.read(times[i - 1], times[i], held);
    held.forEach((rate, k) => (rates[k] += (rate * (times[i] - times[i - 1])) / length));
  }
  return { times, rates };
}

/**
 * The moments of the wait and the response time in the low buffer, for each of `arrivals`, in one
 * sweep from the last to the first. Undefined if that is too much work.
 */
export function sweepBack(
  buffers: Buffers,
  outlook: Outlook,
  arrivals: readonly Arrival[],
  extent: Extent,
  span: number,
): [wait: Moments, response: Moments][] | undefined {
  // A job that stays long sees higher counts than the station's usual ones.
  const high = Math.min(buffers.high, 2 * extent[HIGH] + 16);
  const places = Math.min(buffers.low, extent[LOW] + 1);
  const most = MOST_WORK / ((high + 1) * places);
  const last = arrivals[arrivals.length - 1];
  const future = beyond(outlook, last.time, span);
  let steps = future.times.length;
  const stretches = arrivals.map(({ time }, i) => {
    const times =
      i + 1 < arrivals.length
        ? cuts(outlook, time, arrivals[i + 1].time, span / STEPS, most - steps)
        : future.times;
    steps += times.length - 1;
    return times;
  });
  if (steps > most) return undefined;
  const moments = new LowMoments(buffers, outlook, [high, places]);
  moments.lookAt(last.snapshot);
  moments.settle(future.rates);
  const found: [Moments, Moments][] = [];
  for (let i = arrivals.length - 1; i >= 0; i--) {
    const [times, { snapshot }] = [stretches[i], arrivals[i]];
    for (let step = times.length - 1; step > 0; step--) {
      // Each step has the jobs behind of the nearer report time.
      if (step === Math.ceil((times.length - 1) / 2)) moments.lookAt(snapshot);
      moments.stepBack(times[step - 1], times[step]);
    }
    found[i] = moments.momentsOf(snapshot);
  }
  return found;
}
