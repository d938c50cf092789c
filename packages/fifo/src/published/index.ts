import {
  unsupportedApproximation,
  type Queue,
  type SingleServerOptions,
  type StationContext,
} from '@queuedrift/core';
import { betweenBarriers, gelenbeVariance, yuVariance } from './barriers.js';
import { kingman, kobayashi } from './unlimited.js';

const VARIANCES = new Map([
  ['gelenbe', gelenbeVariance],
  ['yu', yuVariance],
]);

/** These hold in steady state only, and only without a capacity. */
const FORMULAS = new Map([
  ['kobayashi', kobayashi],
  ['kingman', kingman],
]);

/** What `context.approximation` changes in a single server, or throws `unsupported`. */
export function createPublished({ capacity }: Queue, context: StationContext): SingleServerOptions {
  const { approximation, model, id } = context;
  const variance = VARIANCES.get(approximation);
  if (variance) {
    // Where only the method chose these coefficients, the steady state is its transient's limit.
    if (model.solver.approximation === undefined) return { variance };
    return { variance, steady: (conditions) => betweenBarriers(conditions, variance(conditions)) };
  }
  const formula = FORMULAS.get(approximation);
  const general = [...VARIANCES.keys()];
  if (!formula) {
    throw unsupportedApproximation(approximation, `the fifo station "${id}"`, [
      ...general,
      ...FORMULAS.keys(),
    ]);
  }
  if (!model.horizon && capacity === Infinity) return { ...formula, variance: gelenbeVariance };
  const subject = model.horizon
    ? 'a model with a horizon'
    : `the station "${id}", which has a capacity`;
  throw unsupportedApproximation(approximation, subject, general);
}
