import { flushed, GridElimination, type GridRates } from './steady-elimination.js';

/**
 * Moves probabilities on by an exponentially distributed time: p (I − duration Q)⁻¹, which is
 * an implicit Euler step. It keeps them non-negative and their sum unchanged, for any duration,
 * at a cost linear in the number of states.
 */
export class GridResolvent {
  private readonly elimination = new GridElimination();
  private rates!: GridRates;
  private stopRate = 0;
  private atFirst = 0;
  private atLast = 0;

  /** Call it again whenever the rates or the duration change. */
  prepare(rates: GridRates, duration: number): void {
    this.rates = rates;
    this.stopRate = 1 / duration;
    this.elimination.eliminate(rates, this.stopRate);
  }

  /** Takes one step, in place. */
  apply(values: Float64Array): void {
    const { rows, stride, last, highUp, highDown, lowUp } = this.rates;
    const { pivot, gates } = this.elimination;
    // Downward: what the probability now in each row sends to the row below.
    for (let low = rows - 1, byFirst = 0, byLast = 0; low >= 0; low--) {
      const row = low * stride;
      for (let i = row + last[low]; i >= row; i--) values[i] *= this.stopRate;
      values[row] += byFirst;
      values[row + last[low]] += byLast;
      this.solveGates(values, low, false);
      byFirst = this.atFirst * gates[low].lowDown;
      byLast = this.atLast * gates[low].pushOut;
    }
    for (let low = 0; low < rows; low++) {
      const row = low * stride;
      const end = row + last[low];
      const innerEnd = row + gates[low].inner;
      if (low > 0)
        for (let i = row; i <= end; i++) values[i] += values[i - stride] * lowUp[i - stride];
      this.solveGates(values, low, true);
      values[row] = this.atFirst;
      if (end > innerEnd) {
        values[end] = this.atLast;
        for (let i = innerEnd, carried = this.atLast; i > row && carried > 0; i--)
          values[i] += carried = flushed((carried * highDown[i + 1]) / pivot[i]);
      }
      for (let i = row + 1; i <= innerEnd; i++)
        values[i] = flushed(values[i] + values[i - 1] * (highUp[i - 1] / pivot[i]));
    }
  }

  /** Passes the flows into a row down to its gates. With `keep`, each inner state keeps its part. */
  private solveGates(flows: Float64Array, low: number, keep: boolean): void {
    const { stride, last, highDown } = this.rates;
    const { pivot, toFirst, toLast } = this.elimination;
    const gates = this.elimination.gates[low];
    const row = low * stride;
    let intoFirst = flows[row];
    let intoLast = last[low] > gates.inner ? flows[row + last[low]] : 0;
    let carried = 0;
    for (let i = row + gates.inner; i > row; i--) {
      const inverse = 1 / pivot[i];
      const flow = flushed(flows[i] + carried);
      intoFirst += flow * toFirst[i];
      intoLast += flow * toLast[i];
      carried = flow * (highDown[i] * inverse);
      if (keep) flows[i] = flow * inverse;
    }
    intoFirst += carried + (intoLast * gates.lastToFirst) / gates.lastPivot;
    this.atFirst = intoFirst / gates.firstPivot;
    this.atLast = (intoLast + this.atFirst * gates.firstToLast) / gates.lastPivot;
  }
}
