import { DateTime } from 'luxon';
import type { Reading } from '../reading.js';
import { cellOf, type Column, type Table } from '../table/table.js';
import { DateReader } from './date-reader.js';
import { DAY, IN_UTC } from './date.js';
import { NumberReader } from './number-reader.js';
import { numericTime, serialSeconds, type NumericTime } from './numeric-time.js';
import { splitStamp } from './stamp.js';
import { Undated } from './undated.js';
import { Zone } from './zone.js';

/** `dated`: on the calendar. `daily`: times of day without a date. `elapsed`: since some start. */
export type Clock = 'dated' | 'daily' | 'elapsed';

/** Reads each row's time from one column, or from a date's and a time's. */
export class TimeReader {
  /** A midnight in seconds since 1970. Times count from it, so that they keep their nanoseconds. */
  base?: number;
  /** Seconds ahead of UTC of the time last read, if that is known. */
  offset?: number;
  readonly zone?: Zone;
  readonly clock: Clock;
  private readonly dates: DateReader;
  private readonly numbers: NumberReader;
  private readonly undated: Undated;
  private readonly format?: ReturnType<typeof DateTime.buildFormatParser>;
  private numeric?: NumericTime;

  constructor(
    private readonly table: Table,
    private readonly column: Column,
    private readonly dateColumn: Column | undefined,
    private readonly reading: Reading,
    private readonly plainUnit?: number,
  ) {
    const { zone, timeFormat } = reading.options;
    this.dates = new DateReader(table, dateColumn ?? column, reading);
    this.numbers = new NumberReader(table, column, reading);
    this.undated = new Undated(table, column, reading);
    if (zone !== undefined) this.zone = new Zone(zone, reading);
    if (timeFormat !== undefined) this.format = DateTime.buildFormatParser(timeFormat, IN_UTC);
    else if (column.kind === 'number') this.numeric = this.kindOfNumbers();
    const undated =
      this.numeric?.kind === 'elapsed' ? 'elapsed' : column.kind === 'clock' ? 'daily' : 'dated';
    this.clock = dateColumn || this.format ? 'dated' : undated;
    if (this.clock !== 'dated') this.base = 0;
  }

  /** The time as the local clock shows it, in seconds from `base`; NaN if it cannot be read. */
  read(cells: readonly string[], line: number): number {
    const date = this.dateColumn && cellOf(cells, this.dateColumn);
    this.offset = undefined;
    const wall = this.written(cellOf(cells, this.column), date, line);
    const { zone, base = 0, offset } = this;
    if (!zone || this.clock !== 'dated' || Number.isNaN(wall)) return wall;
    if (offset === undefined) {
      this.offset = zone.offsetOfRow(base + wall, line);
      return Number.isNaN(this.offset) ? NaN : wall;
    }
    this.offset = zone.offsetAt(base + wall - offset);
    return wall - offset + this.offset;
  }

  private written(text: string, date: string | undefined, line: number): number {
    if (this.format) {
      const options = { ...IN_UTC, setZone: true };
      const read = DateTime.fromFormatParser(date ? `${date} ${text}` : text, this.format, options);
      if (this.reading.options.timeFormat?.replace(/'.*?'/g, '').match(/z/i))
        this.offset = 60 * read.offset;
      return this.fromBase(read.toSeconds() + 60 * read.offset);
    }
    if (this.numeric)
      return this.ofNumber(this.numeric, this.numbers.numeral(text, line), date, line);
    const stamp = splitStamp(text);
    this.offset = stamp.offset;
    if (date !== undefined)
      return stamp.date ? NaN : this.midnight(splitStamp(date).date, line) + (stamp.seconds ?? NaN);
    if (this.clock === 'daily')
      return stamp.date ? NaN : this.undated.read(stamp.seconds ?? NaN, line);
    return this.midnight(stamp.date, line) + (stamp.seconds ?? 0);
  }

  private ofNumber(
    time: NumericTime,
    numeral = 'NaN',
    date: string | undefined,
    line: number,
  ): number {
    const value = Number(numeral);
    if (!(Math.abs(value) < 1e20)) return NaN;
    if (time.kind === 'elapsed')
      return (
        value * time.unit + (date === undefined ? 0 : this.midnight(splitStamp(date).date, line))
      );
    if (time.kind === 'serial') return value < 1e5 ? this.fromBase(serialSeconds(numeral)) : NaN;
    if (time.kind !== 'epoch') {
      const clock = numeral
        .slice(8)
        .padEnd(6, '0')
        .replace(/(..)(..)(..)/, '$1:$2:$3');
      return this.midnight(numeral.slice(0, 8), line) + (splitStamp(clock).seconds ?? NaN);
    }
    this.offset = 0;
    if (!(value > 0 && value < 1e10 * 10 ** time.digits)) return NaN;
    const [, whole, fraction = ''] = /^(\d{10,}|\d{9})(?:\.(\d*))?$/.exec(numeral) ?? [];
    if (whole === undefined) return this.fromBase(value / 10 ** time.digits);
    const cut = whole.length - time.digits;
    return this.fromBase(Number(whole.slice(0, cut))) + Number(`0.${whole.slice(cut)}${fraction}`);
  }

  private midnight(date: string, line: number): number {
    return this.fromBase(this.dates.read(date, line));
  }

  private fromBase(seconds: number): number {
    if (Number.isNaN(seconds)) return NaN;
    return seconds - (this.base ??= Math.floor(seconds / DAY) * DAY);
  }

  /** By the digits before any decimals, which are all that the size needs. */
  private kindOfNumbers(): NumericTime {
    const values = this.table.sample
      .map(({ cells }) => cellOf(cells, this.column))
      .map((text) =>
        Number(
          /^[\d.e+-]+$/i.test(text) && Number(text) >= 0
            ? text
            : text.replace(/[.,](\d\d?|\d{4,})$/, '').replace(/[., ']/g, '') || NaN,
        ),
      )
      .filter(Number.isFinite)
      .sort((a, b) => a - b);
    const [typical, least] = [values[values.length >> 1], values[Math.floor(values.length / 100)]];
    return numericTime(this.column, typical, least, this.reading, this.plainUnit);
  }
}
