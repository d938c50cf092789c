import {
  type CountDistribution,
  stationaryCount,
  unsupportedApproximation,
  type Diffusion,
} from '@queuedrift/core';
import { gelenbeLoop, yuLoop } from './barriers.js';
import { reflecting, solveAtCpu, wald } from './gaver-shedler.js';
import { hasFixedRates, type Loop } from './loop.js';

export type { Loop, Server } from './loop.js';

/** A published approximation of the count at the first station of a closed loop. */
export interface Published {
  describe(loop: Loop): Diffusion;
  steady(loop: Loop): CountDistribution;
}

const DIFFUSIONS = new Map([
  ['gelenbe', gelenbeLoop],
  ['yu', yuLoop],
]);

/** These give a steady state only, and only for rates that do not follow the count. */
const FORMULAS = new Map([
  ['gaver-shedler', reflecting],
  ['gaver-shedler-wald', wald],
]);

/** The approximation of this name, or throws `unsupported`. */
export function createPublished(name: string): Published {
  const describe = DIFFUSIONS.get(name);
  if (describe) return { describe, steady: (loop) => stationaryCount(describe(loop)) };
  const general = [...DIFFUSIONS.keys()];
  const formula = FORMULAS.get(name);
  if (!formula)
    throw unsupportedApproximation(name, 'a closed network', [...general, ...FORMULAS.keys()]);
  return {
    describe() {
      throw unsupportedApproximation(name, 'a model with a horizon', general);
    },
    steady(loop) {
      if (hasFixedRates(loop)) return solveAtCpu(formula, loop);
      throw unsupportedApproximation(name, 'rates that depend on the count', general);
    },
  };
}
