import { isExponential, type Flows, type StationContext } from '@queuedrift/core';
import type { Buffers } from '../model/buffers.js';

/** A routed flow's scv is an estimate, and one this near 1 is as good as Poisson. */
const NEARLY_POISSON = 0.05;
const CHECK = 'Run "queuedrift compare" to see the error against a simulation.';

const show = (scv: number): number => Number(scv.toPrecision(3));

function warnOfArrivals(context: StationContext, jobClass: string, scv: number): void {
  context.warn(
    'assumed-poisson',
    `The arrivals of class "${jobClass}" are not Poisson (scv ${show(scv)}), but were solved as Poisson at the same rate. ${CHECK}`,
  );
}

/** Says which of the model's own services and sources the chain does not describe. */
export function warnOfShapes({ services }: Buffers, context: StationContext): void {
  services.forEach(({ shape }, k) => {
    if (isExponential(shape)) return;
    context.warn(
      'assumed-exponential',
      `The service of class "${context.classes[k]}" is not exponential (${shape.kind}, scv ${show(shape.scv)}), but was solved as exponential with the same mean. ${CHECK}`,
    );
  });
  for (const source of context.model.sources) {
    if (source.to === context.id && source.rate.max > 0 && !isExponential(source.shape))
      warnOfArrivals(context, source.class, source.shape.scv);
  }
}

/** The same for the flows that other stations send. */
export function warnOfInflow({ rate, scv }: Flows, context: StationContext): void {
  for (let k = 0; k < rate.length; k++) {
    if (rate[k] > 0 && Math.abs(scv[k] - 1) > NEARLY_POISSON)
      warnOfArrivals(context, context.classes[k], scv[k]);
  }
}
