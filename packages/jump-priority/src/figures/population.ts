import { CountDistribution, LIMITS, QueuedriftError } from '@queuedrift/core';

/** `jump` is the chance that a low-class job that finds these counts joins the high buffer. */
export type Visitor = (high: number, low: number, weight: number, jump: number) => void;

/** A distribution over the two counts, as a walk through the states that have any weight. */
export type Population = (visit: Visitor) => void;

/** The distributions of the high count, the low count and their sum. */
export function countsOf(population: Population): CountDistribution[] {
  const least = [Infinity, Infinity, Infinity];
  const most = [0, 0, 0];
  const widen = (k: number, count: number): void => {
    if (count < least[k]) least[k] = count;
    if (count > most[k]) most[k] = count;
  };
  population((high, low) => {
    widen(0, high);
    widen(1, low);
    widen(2, high + low);
  });
  if (least.some((first, k) => most[k] - first >= LIMITS.gridPoints)) throw tooWide();
  const counts = least.map(() => new CountDistribution());
  const [highs, lows, totals] = counts.map((count, k) =>
    count.reset(least[k], most[k] - least[k] + 1),
  );
  population((high, low, weight) => {
    highs[high - least[0]] += weight;
    lows[low - least[1]] += weight;
    totals[high + low - least[2]] += weight;
  });
  return counts.map((count) => count.summarize());
}

export function tooWide(): QueuedriftError {
  return new QueuedriftError('limit-exceeded', {
    found: `the steady state spreads over more than ${LIMITS.gridPoints} counts`,
    remedy: 'Lower the load or the capacity',
  });
}
