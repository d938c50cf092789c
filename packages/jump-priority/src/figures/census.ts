import { HIGH, LOW, type Buffers } from '../model/buffers.js';
import type { Population } from './population.js';

/** The expectations that flows follow from. Each is a sum of its own, so a tiny one keeps its digits. */
export interface Census {
  /** By class: the chances that an arrival joins its own buffer, and that it is lost. */
  readonly joins: readonly number[];
  readonly lost: readonly number[];
  /** The chance that a low-class arrival joins the high buffer. */
  readonly jumps: number;
  /** By buffer: the chance that the server works on it, and its mean count. */
  readonly busy: readonly number[];
  readonly count: readonly number[];
  /** The mean high count, over high-class arrivals that join and over jumps, times their chances. */
  readonly ahead: readonly number[];
}

/** The weights need not add up to 1. */
export function takeCensus(buffers: Buffers, population: Population): Census {
  const [joins, lost, busy, count, ahead] = Array.from({ length: 5 }, () => [0, 0]);
  const sums = { jumps: 0, total: 0 };
  population((high, low, weight, jump) => {
    sums.total += weight;
    sums.jumps += weight * jump;
    count[HIGH] += weight * high;
    count[LOW] += weight * low;
    if (high + low > 0) busy[high > 0 ? HIGH : LOW] += weight;
    (buffers.lowHasRoom(high, low) ? joins : lost)[LOW] += weight * (1 - jump);
    if (buffers.highHasRoom(high, low)) {
      joins[HIGH] += weight;
      ahead[HIGH] += weight * high;
      ahead[LOW] += weight * jump * high;
    } else lost[HIGH] += weight;
  });
  const mean = (pair: number[]): number[] => pair.map((sum) => sum / sums.total);
  return {
    joins: mean(joins),
    lost: mean(lost),
    jumps: sums.jumps / sums.total,
    busy: mean(busy),
    count: mean(count),
    ahead: mean(ahead),
  };
}
