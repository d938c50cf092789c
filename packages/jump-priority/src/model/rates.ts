import type { Flows, Interval } from '@queuedrift/core';
import { HIGH, LOW, type Buffers } from './buffers.js';

/** Where each of the station's four rates stands in an array of them. */
export const HIGH_ARRIVAL = 0;
export const LOW_ARRIVAL = 1;
export const HIGH_SERVICE = 2;
export const LOW_SERVICE = 3;
export const RATE_COUNT = 4;

export function readRates(
  { services }: Buffers,
  interval: Interval,
  inflow: Flows,
  into: Float64Array,
): void {
  into[HIGH_ARRIVAL] = inflow.rate[HIGH];
  into[LOW_ARRIVAL] = inflow.rate[LOW];
  into[HIGH_SERVICE] = interval.read(services[HIGH].rate);
  into[LOW_SERVICE] = interval.read(services[LOW].rate);
}
