import { parseDuration } from '@queuedrift/core';
import { DAY, midnightOf, usualOrders, DATE_ORDERS } from '../cells/date.js';
import { splitStamp } from '../cells/stamp.js';
import type { Clock } from '../cells/time-reader.js';
import type { Reading } from '../reading.js';

const WEEKDAYS = ['mon', 'tue', 'wed', 'thu', 'fri', 'sat', 'sun'];

export const modulo = (value: number, period: number): number =>
  value - period * Math.floor(value / period);

/** From 0 for Monday; 1 January 1970 was a Thursday. */
export const weekdayOf = (seconds: number): number => modulo(Math.floor(seconds / DAY) + 3, 7);

interface Bound {
  readonly seconds: number;
  /** True for a time of day, which applies to every day. */
  readonly daily?: boolean;
  readonly offset?: number;
}

function readBound(
  key: 'from' | 'to',
  clock: Clock,
  reading: Reading,
  unit: number,
): Bound | undefined {
  const text = reading.options[key]?.trim();
  if (text === undefined) return undefined;
  if (clock === 'elapsed') {
    const seconds = parseDuration(text, 's') ?? Number(text || NaN) * unit;
    if (Number.isFinite(seconds)) return { seconds };
    throw reading.badOption(
      key,
      'This file has no dates: give a time since its start, such as 90s or 2h',
    );
  }
  const { date, seconds = 0, offset } = splitStamp(text);
  if (date === '' && text !== '' && seconds >= 0) return { seconds, daily: true };
  const given = reading.choice('dateOrder', DATE_ORDERS);
  const days = new Set(
    (given ? [given] : usualOrders(date)).map((order) => midnightOf(date, order)),
  );
  const bound = [...days][0] + seconds;
  if (clock === 'dated' && days.size === 1 && !Number.isNaN(bound))
    return { seconds: bound, offset };
  const dated = clock === 'dated' ? '2026-03-02, "2026-03-02 10:00" or ' : '';
  throw reading.badOption(key, `Give a time such as ${dated}10:00`);
}

function readDays(clock: Clock, reading: Reading): Set<number> | undefined {
  const text = reading.options.days;
  if (text === undefined) return undefined;
  if (clock !== 'dated') throw reading.badOption('days', 'Leave it out: this file has no dates');
  const days = new Set<number>();
  for (const range of text.split(',')) {
    const [first, last = first] = range
      .split('-')
      .map((day) => WEEKDAYS.indexOf(day.trim().toLowerCase().slice(0, 3)));
    if (first < 0 || last < 0)
      throw reading.badOption('days', 'Give days such as mon-fri or sat,sun');
    for (let i = 0; i <= modulo(last - first, 7); i++) days.add((first + i) % 7);
  }
  return days;
}

/** The times to use. Each is in seconds on the file's own clock, since 1970 if it has dates. */
export class TimeWindow {
  readonly from?: Bound;
  readonly to?: Bound;
  private readonly days?: Set<number>;

  /** `unit` is that of a bound that is a plain number. */
  constructor(clock: Clock, reading: Reading, unit: number) {
    this.from = readBound('from', clock, reading, unit);
    this.to = readBound('to', clock, reading, unit);
    this.days = readDays(clock, reading);
    const { from, to } = this;
    if (from && to && !from.daily && !to.daily && from.seconds >= to.seconds)
      throw reading.badOption(
        'to',
        `It is the first time left out: give a later one than ${reading.spell('from')}`,
      );
  }

  has(wall: number, offset: number | undefined): boolean {
    const { from, to, days } = this;
    if (days && !days.has(weekdayOf(wall))) return false;
    const early = from !== undefined && wall < this.edge(from, wall, offset);
    const late = to !== undefined && wall >= this.edge(to, wall, offset);
    const overnight = from?.daily && to?.daily && from.seconds >= to.seconds;
    return overnight ? !early || !late : !early && !late;
  }

  /** Where a bound falls on the clock of a row at `wall`. */
  edge(bound: Bound, wall: number, offset: number | undefined): number {
    if (bound.daily) return wall - modulo(wall, DAY) + bound.seconds;
    return (
      bound.seconds +
      (bound.offset === undefined || offset === undefined ? 0 : offset - bound.offset)
    );
  }
}
