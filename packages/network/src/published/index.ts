import {
  CountDistribution,
  stationaryCount,
  unsupportedApproximation,
  type StationContext,
  type SteppedDiffusion,
} from '@queuedrift/core';
import type { PairOptions, PairProcess } from '../closed/pair.js';
import { gelenbeLoop, yuLoop } from './barriers.js';
import { reflecting, solveAtCpu, wald, type Formula } from './gaver-shedler.js';
import { hasFixedRates, type Loop } from './loop.js';

const DIFFUSIONS = new Map([
  ['gelenbe', gelenbeLoop],
  ['yu', yuLoop],
]);

/** These give a steady state only, and only for rates that do not follow the count. */
const FORMULAS = new Map([
  ['gaver-shedler', reflecting],
  ['gaver-shedler-wald', wald],
]);

function betweenBarriers(
  describe: (loop: Loop) => SteppedDiffusion,
  { population, initial }: PairOptions,
  context: StationContext,
): PairProcess {
  const process = context.createProcess({ capacity: population, initial });
  let steady: CountDistribution | undefined;
  return {
    get count() {
      return steady ?? process.count;
    },
    advance(first, second, duration, listener) {
      process.advance(describe({ population, first, second }), duration, listener);
      return true;
    },
    settle(first, second) {
      const diffusion = describe({ population, first, second });
      if (context.model.solver.approximation === undefined) process.settle(diffusion);
      else steady = stationaryCount(diffusion);
    },
    save: (tape) => process.save(tape),
    restore: (tape) => process.restore(tape),
  };
}

function byFormula(
  formula: Formula,
  { population, initial }: PairOptions,
  name: string,
): PairProcess {
  const refusal = (subject: string): Error =>
    unsupportedApproximation(name, subject, [...DIFFUSIONS.keys()]);
  let count = CountDistribution.certain(initial);
  return {
    get count() {
      return count;
    },
    advance() {
      throw refusal('a model with a horizon');
    },
    settle(first, second) {
      const loop = { population, first, second };
      if (!hasFixedRates(loop)) throw refusal('rates that depend on the count');
      count = solveAtCpu(formula, loop);
    },
    save: (tape) => count.save(tape),
    restore: (tape) => count.restore(tape),
  };
}

/** The count at the first of a closed pair by the context's approximation, or throws `unsupported`. */
export function createPublished(options: PairOptions, context: StationContext): PairProcess {
  const { approximation } = context;
  const describe = DIFFUSIONS.get(approximation);
  if (describe) return betweenBarriers(describe, options, context);
  const formula = FORMULAS.get(approximation);
  if (formula) return byFormula(formula, options, approximation);
  throw unsupportedApproximation(approximation, 'a closed network', [
    ...DIFFUSIONS.keys(),
    ...FORMULAS.keys(),
  ]);
}
