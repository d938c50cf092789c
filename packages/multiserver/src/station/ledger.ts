import type { Restorable, Sheet, Tape } from '@queuedrift/core';

/** Jobs by class that arrived, were served, were lost and abandoned: as rates, or as numbers. */
export class Ledger implements Restorable {
  readonly arrived: Float64Array;
  readonly served: Float64Array;
  readonly lost: Float64Array;
  readonly abandoned: Float64Array;
  private readonly all: Float64Array;

  constructor(classes: number) {
    const all = (this.all = new Float64Array(4 * classes));
    const part = (i: number): Float64Array => all.subarray(i * classes, (i + 1) * classes);
    [this.arrived, this.served, this.lost, this.abandoned] = [part(0), part(1), part(2), part(3)];
  }

  add(rates: Ledger, duration: number): void {
    for (let i = 0; i < this.all.length; i++) this.all[i] += rates.all[i] * duration;
  }

  save(tape: Tape): void {
    tape.writeArray(this.all);
  }

  restore(tape: Tape): void {
    tape.readArray(this.all);
  }
}

/** One class's entry, or the sum over all classes. */
export function entryOf(values: Float64Array, k?: number): number {
  if (k !== undefined) return values[k];
  let total = 0;
  for (let i = 0; i < values.length; i++) total += values[i];
  return total;
}

/** Writes the flows of class `k`, or of all; `totals` is absent in steady state. */
export function writeFlows(
  sheet: Sheet,
  row: number,
  rates: Ledger,
  totals: Ledger | undefined,
  k?: number,
): void {
  sheet.set('arrivalRate', row, entryOf(rates.arrived, k));
  sheet.set('throughput', row, entryOf(rates.served, k));
  sheet.set('lossRate', row, entryOf(rates.lost, k));
  sheet.set('abandonRate', row, entryOf(rates.abandoned, k));
  if (!totals) return;
  sheet.set('cumulativeArrived', row, entryOf(totals.arrived, k));
  sheet.set('cumulativeServed', row, entryOf(totals.served, k));
  sheet.set('cumulativeLost', row, entryOf(totals.lost, k));
  sheet.set('cumulativeAbandoned', row, entryOf(totals.abandoned, k));
}
