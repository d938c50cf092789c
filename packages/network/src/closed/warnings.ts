import { Interval, type Problem } from '@queuedrift/core';
import type { Pair } from './pair.js';

/** Past these, errors of the mean count passed 10% among random models: see docs/accuracy.md. */
const VERY_VARIABLE = 3;
const REGULAR = 0.3;
const FEW_JOBS = 3;

export function warnOfRange(problem: Problem, { sides, population }: Pair): void {
  if (population <= FEW_JOBS) return;
  const start = new Interval();
  const hasSeveral = sides.some(({ curve }) => curve.servers(start) > 1);
  for (const { curve, entry } of sides) {
    const { scv } = curve.shape;
    if (scv <= VERY_VARIABLE && !(hasSeveral && scv < REGULAR)) continue;
    problem.warn(
      scv < REGULAR ? 'regular-service' : 'high-variability',
      entry.path,
      `With a service scv of ${Number(scv.toPrecision(3))}, two moments may not describe this closed network. Run "queuedrift compare" to see the error against a simulation.`,
    );
  }
}
