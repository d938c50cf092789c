import type { StationContext } from '@queuedrift/core';
import type { Setup } from '../model/setup.js';
import type { Traffic } from '../model/traffic.js';

/** Warns where the traffic is outside the range in which the method was measured to hold. */
export function warnOfRange(setup: Setup, traffic: Traffic, context: StationContext): void {
  const { arrivals, service } = traffic;
  let highest = 0;
  for (let k = 0; k < setup.room.length; k++)
    if (arrivals.rate[k] > 0) highest = Math.max(highest, arrivals.scv[k], service.scv[k]);
  if (setup.room.length <= 2 || highest <= 3) return;
  context.warn(
    'high-variability',
    `With three or more priority classes and an scv of ${Number(highest.toPrecision(3))}, the lower classes may be off by more than 10%. Run "queuedrift compare" to see the error against a simulation.`,
  );
}
