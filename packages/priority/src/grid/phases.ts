import { shapeOfScv } from '@queuedrift/core';

/** One exponential stage of a time whose mean is 1. */
export interface Phase {
  readonly rate: number;
  /** False if the next phase follows it. */
  readonly isLast: boolean;
  /** The chance that the time starts in it. */
  readonly start: number;
  /** Its share of the mean. */
  readonly share: number;
}

/**
 * Phases with mean 1 and this scv, which is above zero. Above 1 they are the two branches that the
 * simulator draws from. Below 1 they are a mixture of Erlang times of k − 1 and k stages with one
 * rate, for 1/k ≤ scv < 1/(k − 1).
 */
export function phasesOf(scv: number): Phase[] {
  const shape = shapeOfScv(scv);
  if (shape.kind === 'hyperexponential') {
    return shape.branches.map(({ probability, mean }) => ({
      rate: 1 / mean,
      isLast: true,
      start: probability,
      share: probability * mean,
    }));
  }
  const count = phaseCount(scv);
  const root = Math.sqrt(Math.max(0, count * (1 + scv) - count * count * scv));
  const mixed = (count * scv - root) / (1 + scv);
  const skip = count > 1 && mixed > 1e-9 ? mixed : 0;
  return Array.from({ length: count }, (_, i) => ({
    rate: count - skip,
    isLast: i === count - 1,
    start: i === 0 ? 1 - skip : i === 1 ? skip : 0,
    share: (i === 0 ? 1 - skip : 1) / (count - skip),
  }));
}

export function phaseCount(scv: number): number {
  return scv > 1 ? 2 : Math.ceil(1 / scv - 1e-9);
}
