import type { ServerConditions, StationContext, StationRecord } from '@queuedrift/core';

/** Warns where the conditions at a report time are outside the measured range. */
export function warnOfRange(
  { arrivalScv, serviceScv, capacity, arrivalRate }: ServerConditions,
  record: StationRecord,
  _row: number,
  context: StationContext,
): void {
  const highest = Math.max(arrivalScv, serviceScv);
  if (arrivalRate === 0 || highest <= 5 || (record.steady && capacity === Infinity)) return;
  context.warn(
    'high-variability',
    `With an scv of ${Number(highest.toPrecision(3))}, two moments may not describe this queue. Run "queuedrift compare" to see the error against a simulation.`,
  );
}
