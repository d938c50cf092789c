import type { ServerConditions, StationContext, StationRecord } from '@queuedrift/core';

const CHECK = 'Run "queuedrift compare" to see the error against a simulation.';
/** Past these, errors of the mean count passed 10% among random models: see docs/accuracy.md. */
const VARIABLE_SERVICE = 3;
const VARIABLE_ARRIVALS = 3;
const SMALL_BUFFER = { forBursts: 10, forRegular: 3 };
const REGULAR = 0.3;
const UNLIKE_CLASSES = 0.7;

const shown = (scv: number): number => Number(scv.toPrecision(3));

/** Warns where the conditions at a report time are outside the measured range. */
export function warnOfRange(
  conditions: ServerConditions,
  record: StationRecord,
  context: StationContext,
): void {
  const { arrivalScv, serviceScv, capacity, arrivalRate, inflow } = conditions;
  if (arrivalRate === 0) return;
  // With no limit, the steady mean is Pollaczek and Khinchine's, or that of H₂/M/1.
  const isKnown = record.steady && capacity === Infinity && (arrivalScv === 1 || serviceScv === 1);
  const isBursty =
    arrivalScv > VARIABLE_ARRIVALS &&
    (capacity <= SMALL_BUFFER.forBursts || arrivalScv > 3 * VARIABLE_ARRIVALS);
  if (!isKnown && (serviceScv > VARIABLE_SERVICE || isBursty)) {
    context.warn(
      'high-variability',
      `With an scv of ${shown(Math.max(arrivalScv, serviceScv))}, two moments may not describe this queue. ${CHECK}`,
    );
  } else if (capacity <= SMALL_BUFFER.forRegular && Math.min(arrivalScv, serviceScv) < REGULAR) {
    context.warn(
      'small-buffer',
      `A capacity of ${capacity} is too small for a diffusion to follow such regular times closely. ${CHECK}`,
    );
  }
  if (inflow.rate.length === 1) return;
  const scvs = inflow.scv.filter((_, k) => inflow.rate[k] > 0);
  const [least, most] = [Math.min(...scvs), Math.max(...scvs)];
  if (scvs.length < 2 || (most - least < UNLIKE_CLASSES && most <= VARIABLE_ARRIVALS)) return;
  context.warn(
    'unlike-classes',
    `The classes arrive with scvs from ${shown(least)} to ${shown(most)}. A bursty class meets longer queues than a smooth one, which the figures by class leave out. ${CHECK}`,
  );
}
