import { Interval, type Problem } from '@queuedrift/core';
import type { Pair } from './pair.js';

/** Past these, errors of the mean count passed 10% among random models: see docs/accuracy.md. */
const VERY_VARIABLE = 3;
const REGULAR = 0.3;
const FEW_JOBS = 3;
/** Of the two scvs together. */
const CLOCKWORK = 0.3;

export function warnOfRange(problem: Problem, { sides, population }: Pair): void {
  if (population < 2) return;
  if (sides[0].curve.shape.scv + sides[1].curve.shape.scv < CLOCKWORK) {
    return problem.warn(
      'regular-service',
      sides[0].entry.path,
      'Both services are nearly constant, so the jobs go round in step and the counts swing where a diffusion is smooth. Run "queuedrift compare" to see the error against a simulation.',
    );
  }
  const start = new Interval();
  const hasSeveral = sides.some(({ curve }) => curve.servers(start) > 1);
  for (const { curve, entry } of sides) {
    const { scv } = curve.shape;
    const limit = population <= FEW_JOBS ? 2 * VERY_VARIABLE : VERY_VARIABLE;
    if (scv <= limit && !(hasSeveral && population > FEW_JOBS && scv < REGULAR)) continue;
    problem.warn(
      scv < REGULAR ? 'regular-service' : 'high-variability',
      entry.path,
      `With a service scv of ${Number(scv.toPrecision(3))}, two moments may not describe this closed network. Run "queuedrift compare" to see the error against a simulation.`,
    );
  }
}
