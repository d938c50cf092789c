import type { Sheet, StationRecord } from '@queuedrift/core';
import { HIGH, LOW } from '../model/buffers.js';
import { HIGH_ARRIVAL, HIGH_SERVICE, LOW_ARRIVAL } from '../model/rates.js';
import type { Census } from './census.js';
import { mixOf } from './write.js';

/** The steady mean time in the low buffer, by Little's law on its own carried load. NaN if none. */
function meanInLowBuffer(rates: Float64Array, { count, joins }: Census): number {
  const carried = rates[LOW_ARRIVAL] * joins[LOW];
  return carried > 0 ? count[LOW] / carried : NaN;
}

/** Writes the steady mean response times, which need no more than the counts. */
export function writeMeanResponses(
  record: StationRecord,
  rates: Float64Array,
  census: Census,
): void {
  const { joins, jumps, ahead } = census;
  const inLow = meanInLowBuffer(rates, census);
  const [high, low] = mixOf([rates[HIGH_ARRIVAL], rates[LOW_ARRIVAL]]);
  // By the way in: as the high class, by a jump, and into the low buffer.
  const chances = [joins[HIGH], jumps, joins[LOW]];
  const times = [
    (ahead[HIGH] + joins[HIGH]) / rates[HIGH_SERVICE],
    (ahead[LOW] + jumps) / rates[HIGH_SERVICE],
    joins[LOW] > 0 ? joins[LOW] * inLow : 0,
  ];
  const mean = (...weights: number[]): number => {
    const sum = (values: number[]): number =>
      values.reduce((total, value, i) => (weights[i] > 0 ? total + weights[i] * value : total), 0);
    return sum(times) / sum(chances);
  };
  // With no arrivals Little's law says nothing, and what is written stays.
  const write = (sheet: Sheet, figure: string, value: number): void =>
    sheet.set(figure, 0, Number.isNaN(value) ? sheet.get(figure, 0) : value);
  write(record.total, 'meanResponse', mean(high, low, low));
  write(record.byClass[HIGH], 'meanResponse', mean(1, 0, 0));
  write(record.byClass[LOW], 'meanResponse', mean(0, 1, 1));
  write(record.byClass[HIGH], 'meanTimeInBuffer', mean(high, low, 0));
  write(record.byClass[LOW], 'meanTimeInBuffer', inLow);
}
