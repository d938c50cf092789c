import { LIMITS, QueuedriftError, showValue, type StationPlace } from '@queuedrift/core';
import { splitAt } from '../merging/split.js';
import type { Buffers } from '../model/buffers.js';
import { HIGH_ARRIVAL, HIGH_SERVICE, LOW_ARRIVAL } from '../model/rates.js';

/** A count that stands for a queue that has grown without end. */
const FAR = LIMITS.count;

/** Throws `no-steady-state` if a buffer with no limit fills at least as fast as it empties. */
export function requireStable(buffers: Buffers, rates: Float64Array, place: StationPlace): void {
  const compare = (buffer: string, up: number, down: number): void => {
    if (up === 0 || up < down * (1 - 1e-12)) return;
    throw new QueuedriftError('no-steady-state', {
      path: place.path,
      found: `the ${buffer} buffer has no limit, and once it is long it fills at the rate ${showValue(up)} but empties at ${showValue(down)}, so there is no steady state`,
      remedy: 'Lower the load, or give a capacity or a horizon',
    });
  };
  const low = Math.min(buffers.low, FAR);
  if (buffers.high === Infinity) {
    // While the high buffer is long the low one is not served, so it fills.
    const jump = buffers.jumpChance(buffers.low < Infinity ? FAR : Math.floor(Math.sqrt(FAR)), low);
    compare('high', rates[HIGH_ARRIVAL] + rates[LOW_ARRIVAL] * jump, rates[HIGH_SERVICE]);
  }
  if (buffers.low === Infinity) {
    const { up, down } = splitAt(buffers, rates, low);
    compare('low', up, down);
  }
}
