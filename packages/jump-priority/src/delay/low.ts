import type { StationContext } from '@queuedrift/core';
import type { Extent } from '../chain/window.js';
import type { Buffers } from '../model/buffers.js';
import { RATE_COUNT } from '../model/rates.js';
import { sweepBack, type Arrival } from './backward.js';
import { LowPassages } from './low-exact.js';
import type { Outlook, Stay } from './outlook.js';
import { fitDelay } from './shapes.js';

/** The most work for the exact delays of all report times, in cells swept: about a second. */
export const MOST_WORK = 1e9;
/** A passage lasts about this many standard deviations past its mean. */
const TAIL = 15;
/** The steps that even a short passage takes. */
const LEAST_STEPS = 50;

export function warnOfMissingDelays(context: StationContext): void {
  context.warn(
    'delays-left-out',
    'The queues are too long to follow at this many report times, so some delays are left out. Use a longer horizon.step, or the method "simulation".',
  );
}

/** The delays of the jobs that join the low buffer: exact if that is quick, and otherwise from two moments. */
export function lowStays(
  buffers: Buffers,
  context: StationContext,
  outlook: Outlook,
  arrivals: readonly Arrival[],
  negligible: number,
): (row: number) => Stay | undefined {
  const [high, low] = [0, 1].map((k) =>
    arrivals.reduce((most, { snapshot }) => Math.max(most, snapshot.extent[k]), 0),
  );
  const extent: Extent = [high, low];
  const moments = sweepBack(buffers, outlook, arrivals, extent, context.model.horizon?.end ?? 0);
  if (!moments) {
    warnOfMissingDelays(context);
    return () => undefined;
  }
  const passages = new LowPassages(
    buffers,
    outlook,
    extent,
    negligible,
    context.model.solver.simd ?? true,
  );
  const rates = new Float64Array(RATE_COUNT);
  const work = arrivals.reduce((sum, { time, snapshot }, i) => {
    const { mean, variance } = moments[i][1];
    outlook.read(time, time, rates);
    const events = rates.reduce((a, b) => a + b) * (mean + TAIL * Math.sqrt(variance));
    return mean > 0 ? sum + (LEAST_STEPS + events) * passages.stepCost(snapshot) : sum;
  }, 0);
  let exact = work <= MOST_WORK;
  return (i) => {
    const { time, snapshot } = arrivals[i];
    const [wait, response] = moments[i];
    if (!(response.mean > 0)) return undefined;
    const stay = exact ? passages.stayOf(snapshot, time, MOST_WORK) : undefined;
    if (stay) return stay;
    exact = false;
    context.warn(
      'fitted-delays',
      `The queues are too long to follow each job exactly, so the percentiles of class "${context.classes[1]}" come from a gamma distribution with the delay's mean and variance. They may be some 10% off. Counts and losses are exact.`,
    );
    return { wait: fitDelay(wait, snapshot.servedAtOnce), response: fitDelay(response, 0) };
  };
}
