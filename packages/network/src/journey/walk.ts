import { MomentMixture, type Problem, type Sheet } from '@queuedrift/core';
import type { Stop, Turn, Way } from './stop.js';
import { visitBy, visitOf } from './visit.js';

/** Some of the jobs that set out at one time: their share, and their delay so far. */
export interface Walk {
  readonly weight: number;
  readonly mean: number;
  readonly variance: number;
  readonly wait: number;
}

export const SETTING_OUT: Walk = { weight: 1, mean: 0, variance: 0, wait: 0 };

export function weighed(walk: Walk, factor: number): Walk {
  return {
    weight: walk.weight * factor,
    mean: walk.mean,
    variance: walk.variance,
    wait: walk.wait,
  };
}

/** One walk and then another. Their delays are taken as independent. */
export function followed(walk: Walk, next: Walk): Walk {
  return {
    weight: walk.weight * next.weight,
    mean: walk.mean + next.mean,
    variance: walk.variance + next.variance,
    wait: walk.wait + next.wait,
  };
}

/**
 * Takes a walk that set out at `start` through one stop, as the station is when the walk gets there.
 * Returns the part that is refused, and the share that gives up.
 */
export function passStop(
  problem: Problem,
  start: number,
  walk: Walk,
  stop: Stop,
  onServed: (walk: Walk, way: Way) => void,
): { refused: Walk; gone: number } {
  const time = start + walk.mean;
  const visit = visitOf(problem, stop, time);
  for (const way of stop.ways) {
    const { served, mean, variance, wait } = visitBy(visit, stop, way, time);
    const weight = served * way.probability.at(time);
    if (weight > 0) onServed(followed(walk, { weight, mean, variance, wait }), way);
  }
  return { refused: weighed(walk, visit.refused), gone: walk.weight * visit.abandoned };
}

/** Shares a walk out among routes. Returns the part that takes none. */
export function takeTurns(
  start: number,
  walk: Walk,
  turns: readonly Turn[],
  onward: (walk: Walk, stop: Stop) => void,
): Walk {
  let rest = 1;
  for (const { probability, to } of turns) {
    const share = probability.at(start + walk.mean);
    rest -= share;
    if (share * walk.weight > 0) onward(weighed(walk, share), to);
  }
  return weighed(walk, rest > 1e-9 ? rest : 0);
}

/** Writes the loss and the delays of jobs whose walks, if they are served, end as in `ended`. */
export function writeWalks(
  { wanted }: Problem,
  sheet: Sheet,
  row: number,
  ended: readonly Walk[],
  lost: number,
): void {
  sheet.set('lossProbability', row, Math.min(1, lost));
  if (!wanted.delays) return;
  const served = ended.reduce((sum, { weight }) => sum + weight, 0);
  const parts = new MomentMixture();
  let waited = 0;
  for (const { weight, mean, variance, wait } of ended) {
    if (weight > 0) parts.add(weight / served, mean, variance);
    waited += weight * wait;
  }
  sheet.set('meanWait', row, waited / served);
  sheet.setDelay('Response', row, served > 0 ? parts.summarize() : undefined);
}
