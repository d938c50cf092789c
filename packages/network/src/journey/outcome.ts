import { weighed, type Walk } from './walk.js';

/** How the jobs that set out at one time fare. */
export interface Outcome {
  readonly ended: Walk[];
  lost: number;
}

/** Rates as shares of their sum; equal shares if there is no traffic. */
export function sharesOf(rates: readonly number[]): number[] {
  const total = rates.reduce((a, b) => a + b, 0);
  return rates.map((rate) => (total > 0 ? rate / total : 1 / rates.length));
}

export function mix(outcomes: readonly Outcome[], rates: readonly number[]): Outcome {
  const known = outcomes.flatMap((outcome, k) =>
    Number.isNaN(outcome.lost) ? [] : { ...outcome, rate: rates[k] },
  );
  const shares = sharesOf(known.map(({ rate }) => rate));
  return {
    ended: known.flatMap(({ ended }, k) => ended.map((walk) => weighed(walk, shares[k]))),
    lost: known.reduce((sum, { lost }, k) => sum + shares[k] * lost, 0),
  };
}

/** Each composite on a path multiplies the walks, so neighbours in length are joined when they are many. */
export function thinned(walks: readonly Walk[], most: number): readonly Walk[] {
  if (walks.length <= most) return walks;
  const sorted = walks.filter(({ weight }) => weight > 0).sort((a, b) => a.mean - b.mean);
  return thinned(
    sorted.flatMap((a, i) => {
      const b = sorted[i + 1];
      if (i % 2 === 1 || !b) return i % 2 === 1 ? [] : a;
      const weight = a.weight + b.weight;
      const share = b.weight / weight;
      const blend = (key: keyof Walk): number => a[key] + share * (b[key] - a[key]);
      return {
        weight,
        mean: blend('mean'),
        wait: blend('wait'),
        variance: blend('variance') + share * (1 - share) * (a.mean - b.mean) ** 2,
      };
    }),
    most,
  );
}
