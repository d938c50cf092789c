import type { Rates } from '../coefficients/rates.js';

/**
 * The scv that stands for the jobs refused by a full station: 2z − 1, where the peakedness z is the
 * variance over the mean of the count that they would hold at unlimited servers of this speed.
 *
 * Method: for Poisson arrivals z − 1 = (λ/μ)(μP*(μ) − p), where P* is the transform of the
 * probability of being full again and p its limit, both continued fractions of the birth-death
 * rates. With no waiting room this is Riordan's formula. Other arrivals are taken as batches the
 * size of their own peakedness, as in Hayward's approximation; z − 1 grows as the root of the
 * station's size, so the batches scale it by the root of theirs.
 */
export function overflowScv(rates: Rates): number {
  const { top, arrival } = rates;
  const arrivalScv = rates.inflow.totalScv;
  const speed = rates.pool.speeds ? rates.serving(top) : rates.nominal;
  if (!(speed > 0) || top === Infinity) return arrivalScv;
  let leaving = 0;
  let full = 1;
  // Both fractions forget where they started within this many counts.
  for (let n = Math.max(1, top - 50 - Math.ceil(20 * Math.sqrt(top))); n <= top; n++) {
    const up = arrival * rates.willing(n - 1);
    const down = rates.leaving(n);
    leaving = (down * (speed + leaving)) / (up + speed + leaving);
    full = down > 0 ? (up * full) / (down + up * full) : 1;
  }
  const excess = ((arrival * rates.willing(top)) / speed) * (speed / (speed + leaving) - full);
  return arrivalScv + 2 * Math.sqrt((arrivalScv + 1) / 2) * Math.max(0, excess);
}
