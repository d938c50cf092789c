import { secondsIn, type TimeUnit } from '@queuedrift/core';

export const rounded = (value: number, digits: number): number => Number(value.toPrecision(digits));

/** A number for a sentence. Not by `Intl`, whose first use takes longer than reading a small file. */
export function amount(value: number): string {
  const [whole, fraction] = String(value < 1e4 ? rounded(value, 5) : Math.round(value)).split('.');
  return whole.replace(/\B(?=(\d{3})+$)/g, ',') + (fraction ? `.${fraction}` : '');
}

export const counted = (count: number, noun: string): string =>
  `${amount(count)} ${noun}${count === 1 ? '' : 's'}`;

const UNITS: readonly TimeUnit[] = ['d', 'h', 'min', 's', 'ms', 'us', 'ns'];

/** A length of time as a model can read it: in the largest unit in which it is short to write. */
export function duration(seconds: number, digits: number = 12): string {
  const inUnit = (unit: TimeUnit): number => rounded(seconds / secondsIn(unit), 12);
  const unit =
    UNITS.find((unit) => inUnit(unit) >= 1 && (secondsIn(unit) <= 1 || inUnit(unit) % 1 === 0)) ??
    's';
  return `${rounded(inUnit(unit), digits)} ${unit}`;
}

/** Seconds since 1970 on some clock, as that clock shows them: `2026-03-02T07:00:00`. */
export function clockText(seconds: number): string {
  return new Date(Math.round(seconds * 1000)).toISOString().replace(/(\.000)?Z$/, '');
}
