import { parseDuration, parseRate, showValue } from '@queuedrift/core';
import type { Reading } from '../reading.js';
import { cellOf, type Column, type Table } from '../table/table.js';
import { isMissing } from './kind.js';
import { NumberReader } from './number-reader.js';
import { headingUnit } from './unit.js';

const LINK_SPEED = /^([\d.]+(?:e\+?\d+)?)\s*([kKMGT]?)(bps|bits?\/s|b\/s|Bps|B\/s)$/;

/** The seconds that one byte takes on a link such as `100Mbit/s` or `5 MB/s`. */
function secondsPerByte(speed: string): number | undefined {
  const [, size, prefix, unit] = LINK_SPEED.exec(speed.trim()) ?? [];
  if (size === undefined) return undefined;
  const perSecond = Number(size) * 1000 ** (prefix ? 'KMGT'.indexOf(prefix.toUpperCase()) + 1 : 0);
  return (unit.startsWith('B') ? 1 : 8) / perSecond;
}

export const isLinkSpeed = (scale: string | undefined): boolean =>
  LINK_SPEED.test(scale?.trim() ?? '');

function scaleOf(key: 'scale' | 'waitUnit', reading: Reading): number | undefined {
  const given = reading.options[key];
  if (given === undefined) return undefined;
  const seconds =
    secondsPerByte(given) ??
    parseDuration(given, 's') ??
    parseDuration(`1 ${given}`, 's') ??
    1 / (parseRate(given, 's') ?? NaN);
  if (seconds > 0 && Number.isFinite(seconds)) return seconds;
  throw reading.badOption(
    key,
    'Give the time for one unit, such as min or 20ms, or a speed, such as 50/s or 1Gbit/s',
  );
}

/** Reads a column of durations, or of sizes that `key` turns into durations. */
export class DurationReader {
  private readonly numbers: NumberReader;
  private unit?: number;

  constructor(
    table: Table,
    readonly column: Column,
    private readonly key: 'scale' | 'waitUnit',
    private readonly reading: Reading,
  ) {
    this.numbers = new NumberReader(table, column, reading, /byte|token/.test(column.words));
    this.unit = scaleOf(key, reading) ?? headingUnit(column);
  }

  /** In seconds. Undefined if the cell is blank, and NaN if it holds no duration. */
  read(cells: readonly string[], line: number): number | undefined {
    const text = cellOf(cells, this.column);
    if (text.includes(':')) return this.ofClock(text, line);
    const value = this.numbers.read(text, line);
    if (Number.isNaN(value)) return isMissing(text) ? undefined : (parseDuration(text, 's') ?? NaN);
    return value >= 0 && value < 1e30 ? value * (this.unit ??= this.assumeSeconds()) : NaN;
  }

  private assumeSeconds(): number {
    const { reading, column, key } = this;
    if (/byte|token|size/.test(column.words)) {
      const remedy = `Give the speed, as in ${reading.spell(key, '1Gbit/s')} or ${reading.spell(key, '50/s')}`;
      throw reading.fault(`${column.name} holds sizes, not times`, remedy);
    }
    reading.warn(
      'unit-assumed',
      `${column.name} names no unit, and was read as seconds. Give its unit as in ${reading.spell(key, 's')} or ${reading.spell(key, 'min')}.`,
    );
    return 1;
  }

  private ofClock(text: string, line: number): number {
    const [, first, second, third] =
      /^(\d+):([0-5]\d)(?::([0-5]\d(?:[.,]\d+)?))?$/.exec(text) ?? [];
    const leading = Number(first) + Number(second) / 60;
    if (first === undefined) return NaN;
    if (third !== undefined) return 3600 * leading + Number(third.replace(',', '.'));
    if (this.unit === 60 || this.unit === 3600) return leading * this.unit;
    const { reading, key } = this;
    throw reading.fault(
      `${showValue(text)} in ${this.column.name} may be minutes and seconds, or hours and minutes`,
      `Give ${reading.spell(key, 'min')} or ${reading.spell(key, 'h')}`,
      line,
    );
  }
}
