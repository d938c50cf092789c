/**
 * A chain on the states (high, low), row by row: state (high, low) is at `low * stride + high`.
 * The high count moves both ways and the low count rises anywhere, but the low count falls only
 * when the high count is zero, or by push-out from the last state of a row.
 */
export interface GridRates {
  /** The low count runs from 0 to `rows - 1`. */
  readonly rows: number;
  readonly stride: number;
  /** The greatest high count in each row. It does not rise from one row to the next. */
  readonly last: ArrayLike<number>;
  /** By state. A rate that would leave the grid is ignored. */
  readonly highUp: Float64Array;
  readonly highDown: Float64Array;
  readonly lowUp: Float64Array;
  /** By row: from (0, low) to (0, low − 1). */
  readonly lowDown: ArrayLike<number>;
  /** By row: from (last, low) to (last + 1, low − 1), where that is the last state of its row. */
  readonly pushOut?: ArrayLike<number>;
}

/** A row's first and last states, once all other states of it and all higher rows are eliminated. */
export interface Gates {
  /** The states from 1 to this one are eliminated. Any beyond it is the gate for push-out. */
  inner: number;
  lowDown: number;
  pushOut: number;
  firstToLast: number;
  lastToFirst: number;
  firstPivot: number;
  lastPivot: number;
}

/**
 * Eliminates the states of a grid from the highest row down, in time and memory linear in their
 * number. A path that leaves a row upward comes back through its first or last state, so each
 * eliminated state has only three neighbours left. Pivots are sums of rates, never differences
 * (Grassmann, Taksar and Heyman 1985), so every result keeps its relative accuracy.
 */
export class GridElimination {
  /** By state: all its rates out when it is eliminated, and the shares that go to the two gates. */
  pivot = new Float64Array(0);
  toFirst = new Float64Array(0);
  toLast = new Float64Array(0);
  readonly gates: Gates[] = [];
  /** By high count, for the row above: the chances to come down at each gate, or to be stopped. */
  private byFirst = new Float64Array(0);
  private byLast = new Float64Array(0);
  private stopped = new Float64Array(0);

  /** `stopRate` takes probability out of every state; it is zero for a steady state. */
  eliminate(rates: GridRates, stopRate: number): void {
    this.reserve(rates);
    for (let low = rates.rows - 1; low >= 0; low--) {
      this.eliminateRow(rates, low, stopRate);
    }
  }

  private eliminateRow(rates: GridRates, low: number, stopRate: number): void {
    const { pivot, toFirst, toLast, byFirst, byLast, stopped } = this;
    const { highUp, highDown, lowUp } = rates;
    const row = low * rates.stride;
    const last = rates.last[low];
    const lastAbove = low + 1 < rates.rows ? rates.last[low + 1] : -1;
    const pushOut = pushOutOf(rates, low);
    const gated = last > 0 && (pushOut > 0 || pushOutOf(rates, low + 1) > 0);
    const inner = gated ? last - 1 : last;
    const rise = gated && last <= lastAbove ? lowUp[row + last] : 0;
    let lastToFirst = rise * byFirst[last];
    let lastStop = stopRate + rise * stopped[last];
    let fromLast = gated ? highDown[row + last] : 0;
    // The shares of the state just eliminated; before the first, of the gate above it.
    let shareFirst = 0;
    let shareLast = gated ? 1 : 0;
    let shareStop = 0;
    let first: number, end: number, stop: number;
    for (let high = inner; ; high--) {
      const i = row + high;
      const up = high < last ? highUp[i] : 0;
      const across = high <= lastAbove ? lowUp[i] : 0;
      first = across * byFirst[high] + up * shareFirst;
      end = across * byLast[high] + up * shareLast;
      stop = stopRate + across * stopped[high] + up * shareStop;
      if (high === 0) break;
      const inverse = 1 / (pivot[i] = highDown[i] + first + end + stop);
      shareFirst = toFirst[i] = flushed(first * inverse);
      shareLast = toLast[i] = flushed(end * inverse);
      shareStop = stopped[high] = stop * inverse;
      lastToFirst += fromLast * shareFirst;
      lastStop += fromLast * shareStop;
      fromLast = flushed(fromLast * highDown[i] * inverse);
    }
    lastToFirst += fromLast;

    const gates = this.gates[low];
    gates.inner = inner;
    gates.lowDown = low > 0 ? rates.lowDown[low] : 0;
    gates.pushOut = pushOut;
    gates.firstToLast = gated ? end : pushOut;
    gates.lastToFirst = gated ? Math.max(lastToFirst, NEGLIGIBLE * highDown[row + last]) : 0;
    // A row of one state pushes out from that state: as if through a gate that only passes it on.
    if (!gated) lastStop = 0;
    gates.lastPivot = gates.lastToFirst + pushOut + lastStop || 1;
    const through = gates.firstToLast / gates.lastPivot;
    gates.firstPivot = gates.lowDown + stop + through * (pushOut + lastStop);
    if (low === 0) return;

    const firstByFirst = (byFirst[0] = gates.lowDown / gates.firstPivot);
    const firstByLast = (byLast[0] = (through * pushOut) / gates.firstPivot);
    const firstStopped = (stopped[0] = (stop + through * lastStop) / gates.firstPivot);
    const back = gates.lastToFirst / gates.lastPivot;
    const lastByFirst = back * firstByFirst;
    const lastByLast = back * firstByLast + pushOut / gates.lastPivot;
    const lastStopped = back * firstStopped + lastStop / gates.lastPivot;
    for (let high = 1, i = row + 1; high <= inner; high++, i++) {
      const down = highDown[i] / pivot[i];
      byFirst[high] = flushed(
        down * byFirst[high - 1] + toFirst[i] * firstByFirst + toLast[i] * lastByFirst,
      );
      byLast[high] = down * byLast[high - 1] + toFirst[i] * firstByLast + toLast[i] * lastByLast;
      stopped[high] +=
        down * stopped[high - 1] + toFirst[i] * firstStopped + toLast[i] * lastStopped;
    }
    if (!gated) return;
    byFirst[last] = lastByFirst;
    byLast[last] = lastByLast;
    stopped[last] = lastStopped;
  }

  private reserve({ rows, stride }: GridRates): void {
    if (this.pivot.length < rows * stride)
      [this.pivot, this.toFirst, this.toLast] = threeArrays(rows * stride);
    if (this.stopped.length < stride)
      [this.byFirst, this.byLast, this.stopped] = threeArrays(stride);
    while (this.gates.length < rows) this.gates.push({ ...NO_GATES });
  }
}

/** Just above the subnormal numbers, which are slow. */
const NEGLIGIBLE = 1e-280;

const NO_GATES: Gates = {
  inner: 0,
  lowDown: 0,
  pushOut: 0,
  firstToLast: 0,
  lastToFirst: 0,
  firstPivot: 0,
  lastPivot: 0,
};

export function flushed(value: number): number {
  return value < NEGLIGIBLE ? 0 : value;
}

function threeArrays(length: number): Float64Array<ArrayBuffer>[] {
  return [new Float64Array(length), new Float64Array(length), new Float64Array(length)];
}

function pushOutOf({ pushOut, rows, last }: GridRates, low: number): number {
  return pushOut && low > 0 && low < rows && last[low - 1] === last[low] + 1 ? pushOut[low] : 0;
}
