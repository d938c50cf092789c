import type { Counts } from '../model/counts.js';
import type { Traffic } from '../model/traffic.js';

/**
 * The time from the start of a job's service until the next of its class could start: its service,
 * and a busy period for each higher job that is let in meanwhile (Gaver 1962; Czachórski, Nycz and
 * Pekergin 2009, §V). The rates of the moment are taken to hold. Infinite if the higher classes
 * leave no time.
 */
export function completionOf(
  traffic: Traffic,
  { lost }: Counts,
  own: number,
): { mean: number; variance: number } {
  let [left, noise] = [1, 0];
  for (let k = 0; k < own; k++) {
    const arrivals = traffic.arrivals.rate[k];
    const carried = arrivals > 0 ? Math.max(0, 1 - lost[k] / arrivals) : 0;
    if (carried === 0) continue;
    left -= carried * traffic.load(k);
    noise += carried * traffic.workVariance(k);
  }
  const mean = left > 0 ? 1 / (traffic.service.rate[own] * left) : Infinity;
  return { mean, variance: mean * (mean * traffic.service.scv[own] + noise / left ** 2) };
}
