/** One class's arrivals in order of time. */
export interface Arrivals {
  readonly times: Float64Array;
  /** How many arrived at each time; one each if absent. */
  readonly counts?: Float64Array;
  /** Each arrival's service time, or NaN. */
  readonly services?: Float64Array;
}

/** The number of the cell of this width that holds a time, allowing for rounding. */
export const cellAt = (time: number, width: number): number => Math.floor(time / width + 1e-7);

/** Gathers rows in any order: each as it is, until `coarsen` has them counted in cells. */
export class Tally {
  private times: number[] = [];
  /** Counts, or for single arrivals their service times. */
  private values: number[] = [];
  private cells?: Map<number, number>;
  private grain = 0;
  private anchor = 0;

  constructor(private readonly ofCounts: boolean) {}

  get size(): number {
    return this.cells?.size ?? this.times.length;
  }

  /** Returns true if that took more memory. */
  add(time: number, count: number, service: number): boolean {
    if (!this.cells) {
      this.times.push(time);
      this.values.push(this.ofCounts ? count : service);
      return true;
    }
    const cell = cellAt(time - this.anchor, this.grain);
    const before = this.cells.get(cell);
    this.cells.set(cell, (before ?? 0) + count);
    return before === undefined;
  }

  /** From now on, keeps only the count in each `grain` of time after `anchor`. */
  coarsen(grain: number, anchor: number): void {
    const { times, values, cells, grain: old } = this;
    Object.assign(this, { times: [], values: [], cells: new Map(), grain, anchor });
    times.forEach((time, i) => this.add(time, this.ofCounts ? values[i] : 1, NaN));
    cells?.forEach((count, cell) => this.add(anchor + (cell + 0.5) * old, count, NaN));
  }

  /** With `shift` added to every time. */
  sorted(shift: number): Arrivals {
    const { cells, times, values } = this;
    if (cells) {
      const keys = Float64Array.from(cells.keys()).sort();
      return {
        times: keys.map((cell) => this.anchor + cell * this.grain + shift),
        counts: keys.map((cell) => cells.get(cell) ?? 0),
      };
    }
    const order = Array.from(times.keys()).sort((a, b) => times[a] - times[b]);
    const sortedValues = Float64Array.from(order, (row) => values[row]);
    return {
      times: Float64Array.from(order, (row) => times[row] + shift),
      [this.ofCounts ? 'counts' : 'services']: sortedValues,
    };
  }
}
