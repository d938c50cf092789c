import { commonest } from '../table/rows.js';
import { rounded } from '../wording.js';

export interface Spacing {
  /** The commonest distance between different times. */
  readonly interval?: number;
  /** Most distances are the interval, give or take a tenth. */
  readonly even: boolean;
  /** All distances are multiples of the interval. */
  readonly onGrid: boolean;
  /** Few times occur twice. */
  readonly distinct: boolean;
}

/** Lengths that people give to intervals, from the longest. */
const ROUND_LENGTHS = [3600, 60, 10, 1, 1e-3];

/** How sorted times are spaced. */
export function spacingOf(times: ArrayLike<number>): Spacing {
  const gaps: number[] = [];
  for (let i = 1; i < times.length; i++)
    if (times[i] - times[i - 1] > 1e-10) gaps.push(times[i] - times[i - 1]);
  const distinct = gaps.length + 1 >= 0.8 * times.length;
  if (gaps.length === 0) return { even: false, onGrid: false, distinct };
  const ascending = Float64Array.from(gaps).sort();
  const usual = commonest(ascending.map((gap) => Math.round(gap * 1e9) / 1e9)) ?? gaps[0];
  const near = (length: number, share: number): number[] =>
    gaps.filter((gap) => Math.abs(gap - length) <= share * length);
  // A poller's times wander, so that the commonest distance need not be the one it aims at.
  const median = ascending[gaps.length >> 1];
  const wandering =
    near(usual, 1e-6).length < 0.6 * gaps.length && near(median, 0.1).length >= 0.8 * gaps.length;
  const close = near(median, 0.1);
  const mean = close.reduce((sum, gap) => sum + gap, 0) / close.length;
  const aimedAt = ROUND_LENGTHS.map((length) => Math.round(mean / length) * length).find(
    (length) => Math.abs(length - mean) < (0.1 * mean) / close.length,
  );
  const interval = rounded(wandering ? (aimedAt ?? mean) : usual, 12);
  return {
    interval,
    distinct,
    even: near(interval, 0.1).length >= 0.7 * gaps.length,
    onGrid: gaps.every((gap) => Math.abs(gap / interval - Math.round(gap / interval)) < 1e-6),
  };
}
