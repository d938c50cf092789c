import { showValue } from '@queuedrift/core';
import type { Reading } from '../reading.js';
import type { Column } from '../table/table.js';
import { DAY } from './date.js';
import { headingUnit } from './unit.js';

/** How a column of plain numbers tells the time. */
export type NumericTime =
  | { readonly kind: 'epoch'; /** Digits below the second. */ readonly digits: number }
  | { readonly kind: 'elapsed'; readonly unit: number }
  | { readonly kind: 'serial' | 'compact' };

/** A spreadsheet's serial number of 1 January 1970. */
export const SERIAL_EPOCH = 25569;

const EPOCH_UNITS = ['seconds', 'milliseconds', 'microseconds', 'nanoseconds'];

/** 0, 3, 6 or 9 if the value is a Unix time from 1989 to 2099 with as many digits below the second. */
export const epochDigits = (value: number): number | undefined =>
  [0, 3, 6, 9].find((digits) => value / 10 ** digits > 6e8 && value / 10 ** digits < 4.1e9);

/** Tells the kind by the size of `typical`. `plainUnit` is the unit of numbers that name none. */
export function numericTime(
  column: Column,
  typical: number,
  least: number,
  reading: Reading,
  plainUnit?: number,
): NumericTime {
  if (reading.options.timeUnit === 'excel') return { kind: 'serial' };
  const given = reading.seconds('timeUnit');
  const digits = epochDigits(typical);
  if (digits !== undefined && (!given || Math.abs(given * 10 ** digits - 1) < 1e-9)) {
    reading.assume(`${column.name} is Unix time in ${EPOCH_UNITS[digits / 3]}.`);
    return { kind: 'epoch', digits };
  }
  const unit = given ?? headingUnit(column);
  if (!given && /^(19|20)\d\d[01]\d[0-3]\d(\d{4}|\d{6})?$/.test(String(typical)))
    return { kind: 'compact' };
  if (unit) return { kind: 'elapsed', unit };
  if (least > SERIAL_EPOCH && typical < 3 * SERIAL_EPOCH) {
    if (/date|dat[uo]|fecha/.test(column.words)) return { kind: 'serial' };
    throw reading.fault(
      `${showValue(typical)} in ${column.name} may be a spreadsheet's date or a number of seconds`,
      `Give ${reading.spell('timeUnit', 'excel')} or ${reading.spell('timeUnit', 's')}`,
    );
  }
  if (!plainUnit) {
    reading.warn(
      'unit-assumed',
      `${column.name} names no unit, and was read as seconds. Give another as in ${reading.spell('timeUnit', 'min')}.`,
    );
  }
  return { kind: 'elapsed', unit: plainUnit ?? 1 };
}

/** A serial day in seconds since 1970, rounded to the second or, if its digits allow, the millisecond. */
export function serialSeconds(numeral: string): number {
  const parts = (numeral.split('.')[1] ?? '').length > 7 ? 1000 : 1;
  return Math.round((Number(numeral) - SERIAL_EPOCH) * DAY * parts) / parts;
}
