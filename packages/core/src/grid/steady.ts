import { GridElimination, type GridRates } from './steady-elimination.js';
import { WideArray } from './steady-wide.js';

const INTO_FIRST = 0;
const INTO_LAST = 1;

/**
 * The stationary probabilities of a grid, laid out as its rates are. Exact, and accurate in
 * relative terms down to about 1e-250. Every `highDown` and `lowDown` inside the grid must be above zero.
 */
export function gridSteadyState(
  rates: GridRates,
  into: Float64Array = new Float64Array(rates.rows * rates.stride),
): Float64Array {
  const { rows, stride, highUp, highDown, lowUp } = rates;
  const elimination = new GridElimination();
  elimination.eliminate(rates, 0);
  const { pivot, toFirst, toLast } = elimination;
  const weights = new WideArray(rows * stride);
  const sums = new WideArray(2);
  for (let low = 0; low < rows; low++) {
    const { inner, firstToLast, lastToFirst, firstPivot, lastPivot } = elimination.gates[low];
    const row = low * stride;
    const end = row + rates.last[low];
    const gated = end > row + inner;
    sums.set(INTO_FIRST, 0);
    sums.set(INTO_LAST, 0);
    if (low === 0) {
      weights.set(0, 1);
    } else {
      // The flow from the row below, passed down the row as the elimination passed the rates.
      if (gated) sums.add(INTO_LAST, weights, end - stride, lowUp[end - stride]);
      for (let i = row + inner; i > row; i--) {
        weights.add(i, weights, i - stride, lowUp[i - stride] / pivot[i]);
        if (i < row + inner) weights.add(i, weights, i + 1, highDown[i + 1] / pivot[i]);
        sums.add(INTO_FIRST, weights, i, toFirst[i] * pivot[i]);
        sums.add(INTO_LAST, weights, i, toLast[i] * pivot[i]);
      }
      if (inner > 0) sums.add(INTO_FIRST, weights, row + 1, highDown[row + 1]);
      sums.add(INTO_FIRST, weights, row - stride, lowUp[row - stride]);
      sums.add(INTO_FIRST, sums, INTO_LAST, lastToFirst / lastPivot);
      weights.add(row, sums, INTO_FIRST, 1 / firstPivot);
    }
    if (gated) {
      sums.add(INTO_LAST, weights, row, firstToLast);
      weights.add(end, sums, INTO_LAST, 1 / lastPivot);
      for (let i = end - 1, share = 1; i > row && share > 0; i--) {
        share *= highDown[i + 1] / pivot[i];
        weights.add(i, weights, end, share);
      }
    }
    for (let i = row + 1; i <= row + inner; i++)
      weights.add(i, weights, i - 1, highUp[i - 1] / pivot[i]);
  }
  weights.normalizeInto(into);
  return into;
}
