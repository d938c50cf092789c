import {
  stationaryCount,
  unsupportedApproximation,
  type CountDistribution,
  type Diffusion,
  type StationContext,
} from '@queuedrift/core';
import { czachorskiDiffusion, serviceWeight, yuDiffusion } from './coefficients.js';
import type { Conditions } from './conditions.js';

export type { Conditions } from './conditions.js';

/** A published approximation of a station with several servers, or rates that follow its count. */
export interface Published {
  describe(conditions: Conditions): Diffusion;
  /** Yu's steady state; undefined where it is to be the limit of the transient. */
  steady(conditions: Conditions): CountDistribution | undefined;
}

const OFFERED = ['gelenbe', 'yu'];

/** The approximation that the context names, or throws `unsupported`. */
export function createPublished({ approximation, id, model }: StationContext): Published {
  if (!OFFERED.includes(approximation)) {
    throw unsupportedApproximation(approximation, `the multiserver station "${id}"`, OFFERED);
  }
  const isYu = approximation === 'yu';
  return {
    describe: (conditions) =>
      isYu ? yuDiffusion(conditions, serviceWeight(conditions)) : czachorskiDiffusion(conditions),
    steady: (conditions) =>
      model.solver.approximation === undefined
        ? undefined
        : stationaryCount(yuDiffusion(conditions, isYu ? serviceWeight(conditions) : 1)),
  };
}
