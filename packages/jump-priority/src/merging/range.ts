import type { StationContext } from '@queuedrift/core';
import type { Census } from '../figures/census.js';
import { HIGH } from '../model/buffers.js';
import { HIGH_SERVICE, LOW_SERVICE } from '../model/rates.js';

/** Among 600 random models, mean counts were within 6% up to here, and up to 89% off beyond. */
const MOST_COUPLING = 0.05;

/** Merging holds while the high buffer's busy time is short beside a low job's service. */
export function warnOfRange(rates: Float64Array, { busy }: Census, context: StationContext): void {
  const coupling = (rates[LOW_SERVICE] * busy[HIGH]) / (rates[HIGH_SERVICE] * (1 - busy[HIGH]));
  if (!(coupling > MOST_COUPLING)) return;
  context.warn(
    'merging-out-of-range',
    `Merging needs the high class to come and go much faster than the low one. Here their ratio is ${Number(coupling.toPrecision(2))}, and it holds up to ${MOST_COUPLING}: the low class's count, and still more its loss, may be far too small. Use the default method, which is exact.`,
  );
}
