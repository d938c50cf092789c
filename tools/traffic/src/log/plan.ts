import { parseDuration } from '@queuedrift/core';
import { untilSettled } from '../cells/doubt.js';
import { DurationReader } from '../cells/duration-reader.js';
import { NumberReader } from '../cells/number-reader.js';
import { headingUnit } from '../cells/unit.js';
import { TimeReader } from '../cells/time-reader.js';
import type { Reading } from '../reading.js';
import { findColumn, requireColumn, type Column, type Table } from '../table/table.js';
import { findCountColumn, findServiceColumn, findTimeColumns, isCountName } from './columns.js';
import { parseCondition, type Condition } from './condition.js';
import { spacingOf } from './spacing.js';
import { TimeWindow } from './window.js';

export type Role = 'time' | 'date' | 'count' | 'class' | 'service' | 'end' | 'wait';

/** What the caller knows beyond the user's options. */
export interface Purpose {
  /** The unit, in seconds, of times that are plain numbers and name none. */
  readonly plainUnit?: number;
  /** False if service times are of no use, so that none is looked for. */
  readonly service?: boolean;
  /** True if the rows hold levels, such as numbers of servers, in place of counts. */
  readonly levels?: boolean;
}

/** What to take from each row, and how. */
export interface Plan {
  readonly columns: Partial<Record<Role, Column>>;
  /** Absent if the rows are intervals that follow one another. */
  readonly time?: TimeReader;
  readonly count?: NumberReader;
  readonly service?: DurationReader;
  readonly end?: TimeReader;
  readonly wait?: DurationReader;
  readonly abandoned?: Condition;
  readonly conditions: readonly Condition[];
  readonly window: TimeWindow;
  /** In seconds, if the user gave a time in place of a column. */
  readonly meanService?: number;
  /** The time that a count covers, as given or as the first rows suggest. */
  readonly interval?: number;
}

function checkPairs(reading: Reading): void {
  const { options } = reading;
  for (const [one, other] of [
    ['count', 'events'],
    ['interval', 'events'],
    ['service', 'end'],
    ['count', 'wait'],
  ] as const) {
    if (options[one] && options[other])
      throw reading.badOption(one, `Give it or ${reading.spell(other)}, not both`);
  }
  if (options.wait !== undefined && options.abandoned === undefined)
    throw reading.badOption(
      'wait',
      `Say also who gave up, as in ${reading.spell('abandoned', 'outcome=HANG')}`,
    );
}

/** Counts stand at even distances, or have a name that says so; otherwise a row is an arrival. */
function countColumn(
  table: Table,
  taken: readonly unknown[],
  even: boolean,
  reading: Reading,
): Column | undefined {
  const { count, events, wait } = reading.options;
  if (count !== undefined) return requireColumn(table, count, reading);
  if (events || wait !== undefined) return undefined;
  const free = table.columns.filter((column) => !taken.includes(column));
  const numbers = free.filter(({ kind }) => kind === 'number');
  if (numbers.length > 0)
    return even || numbers.some(isCountName) ? findCountColumn(numbers, reading) : undefined;
  if (!even || table.sample.length < 3) return undefined;
  throw reading.fault(
    'the times are evenly spaced, as intervals are, but no column holds counts',
    `Name it with ${reading.spell('count')}, or give ${reading.spell('events')} if each row is one arrival`,
  );
}

export async function planReading(table: Table, reading: Reading, purpose: Purpose): Promise<Plan> {
  checkPairs(reading);
  const { options } = reading;
  const named = (key: Role): Column | undefined =>
    options[key] === undefined ? undefined : requireColumn(table, options[key], reading);
  const columns: Partial<Record<Role, Column>> = {
    ...findTimeColumns(table, reading),
    class: named('class'),
    end: named('end'),
    wait: named('wait'),
  };
  const meanService =
    options.service === undefined || findColumn(table, options.service, reading)
      ? undefined
      : parseDuration(options.service, 's');
  if (meanService === 0) throw reading.badOption('service', 'Give a time above 0, or a column');
  if (meanService === undefined) columns.service = named('service');
  const spare = (): Column[] =>
    table.columns.filter((column) => !Object.values(columns).includes(column));
  const found =
    options.service === undefined && !columns.end ? findServiceColumn(spare()) : undefined;

  const timeReader = (column: Column): TimeReader =>
    new TimeReader(table, column, columns.date, reading, purpose.plainUnit);
  const time = columns.time && timeReader(columns.time);
  const sampled = await untilSettled(() =>
    table.sample.map(({ cells, line }) =>
      time ? time.read(cells, line) - (time.offset ?? 0) : NaN,
    ),
  );
  const spacing = spacingOf(sampled.filter(Number.isFinite).sort((a, b) => a - b));
  let interval = reading.seconds('interval');
  if (
    !time &&
    !(options.count !== undefined && interval) &&
    (table.columns.filter(({ kind }) => kind !== 'missing').length > 1 ||
      table.columns[0].kind !== 'number' ||
      options.events)
  ) {
    throw reading.fault(
      `none of the columns (${table.columns.map(({ name }) => name).join(', ')}) holds times that can be read`,
      `Name it with ${reading.spell('time')}, and give ${reading.spell('timeFormat')} if they are spelled in an unusual way. For counts without times, give ${reading.spell('count')} and ${reading.spell('interval')}`,
    );
  }
  const taken = [...Object.values(columns), found];
  const sparse =
    spare().length === 1 &&
    spacing.onGrid &&
    (spacing.interval ?? 0) >= 300 &&
    spare()[0].kind === 'number';
  const even =
    !time ||
    interval !== undefined ||
    purpose.levels ||
    sparse ||
    (spacing.even && (spacing.distinct || columns.class !== undefined));
  columns.count = countColumn(table, taken, even, reading);
  if (found && found !== columns.count && purpose.service !== false) columns.service = found;
  if (options.scale !== undefined && !columns.service && purpose.service !== false)
    throw reading.badOption('scale', `Name the column to scale with ${reading.spell('service')}`);
  if (!time && !interval && !purpose.plainUnit) {
    const option = reading.spell('interval', '10ms');
    reading.warn(
      'unit-assumed',
      `there are no times, so each row was read as the count of one second. Give its length as in ${option}.`,
    );
  }
  interval ??= time ? spacing.interval : (purpose.plainUnit ?? 1);

  const unit = (columns.time && headingUnit(columns.time)) ?? purpose.plainUnit ?? 1;
  return {
    columns,
    time,
    interval,
    meanService,
    count: columns.count && new NumberReader(table, columns.count, reading, !purpose.levels),
    service: columns.service && new DurationReader(table, columns.service, 'scale', reading),
    end: columns.end && timeReader(columns.end),
    wait: columns.wait && new DurationReader(table, columns.wait, 'waitUnit', reading),
    abandoned:
      options.abandoned === undefined
        ? undefined
        : parseCondition(options.abandoned, 'abandoned', table, reading),
    conditions: [options.where ?? []]
      .flat()
      .map((text) => parseCondition(text, 'where', table, reading)),
    window: new TimeWindow(
      time?.clock ?? 'elapsed',
      reading,
      (options.timeUnit !== 'excel' && reading.seconds('timeUnit')) || unit,
    ),
  };
}
