import type { StationRecord } from '@queuedrift/core';
import { HIGH, LOW, type Buffers } from '../model/buffers.js';
import type { Census } from './census.js';
import type { Ledger } from './ledger.js';
import { countsOf, type Population } from './population.js';

/** The station at one report time. */
export interface Moment {
  readonly population: Population;
  readonly census: Census;
  readonly ledger: Ledger;
}

/** The classes' weights in the station's totals. With no traffic they weigh the same. */
export function mixOf(arrived: ArrayLike<number>): number[] {
  const total = arrived[HIGH] + arrived[LOW];
  return total > 0 ? [arrived[HIGH] / total, arrived[LOW] / total] : [0.5, 0.5];
}

/** Writes every figure but the delays. Counts are by buffer, flows by the class on arrival. */
export function writeFigures(
  record: StationRecord,
  row: number,
  buffers: Buffers,
  moment: Moment,
): void {
  const { census, ledger } = moment;
  const { rates, sums } = ledger;
  const counts = countsOf(moment.population);
  const capacities = [buffers.high, buffers.low, buffers.total];
  const mix = mixOf(rates.arrived);
  [...record.byClass, record.total].forEach((sheet, k) => {
    const of = (pair: ArrayLike<number>): number => pair[k] ?? pair[HIGH] + pair[LOW];
    const lost = census.lost[k] ?? mix[HIGH] * census.lost[HIGH] + mix[LOW] * census.lost[LOW];
    sheet.setCount(row, counts[k], capacities[k]);
    sheet.set('utilization', row, Math.min(1, of(census.busy)));
    sheet.set('arrivalRate', row, of(rates.arrived));
    sheet.set('throughput', row, of(rates.served));
    sheet.set('lossRate', row, of(rates.lost));
    sheet.set('lossProbability', row, Math.min(1, lost));
    sheet.set('jumpRate', row, k === HIGH ? 0 : ledger.jumpRate);
    if (record.steady) return;
    sheet.set('cumulativeArrived', row, of(sums.arrived));
    sheet.set('cumulativeServed', row, of(sums.served));
    sheet.set('cumulativeLost', row, of(sums.lost));
  });
}
