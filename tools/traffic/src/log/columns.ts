import { epochDigits } from '../cells/numeric-time.js';
import type { Reading } from '../reading.js';
import { cellOf, requireColumn, type Column, type Table } from '../table/table.js';

/** Names are tried in this order, and the first pattern that fits any column decides. */
const ARRIVAL_NAMES = [
  /arriv|entry|enter|offered|receiv|creat|submit/,
  /time ?stamp|date ?time/,
  /start|begin|open/,
  /^(time|date)$/,
];
const TIME_NAME =
  /^(t|ts|time|epoch|date|interval|period|slot|secs?|seconds?|min|minutes?|hours?|days?)( \w+)?$|time ?stamp|date ?time|epoch|(arrival|start) time|^arrival( \w+)?$/;
const SERVICE_NAME =
  /duration|handl(e|ing) ?time|\baht\b|^(service|ser|svc|talk|processing) ?(time.*|ms|s|secs?|seconds|mins?|minutes)$|^service$/;
const COUNT_NAME =
  /^((n|num|number|no|total) (of )?)?(counts?|calls|arrivals|requests|volume|offered|contacts|visits|orders|jobs|packets|hits|customers)( (offered|count|received|per \w+))?$|^(call|request|arrival) (count|volume)$/;

const listed = (columns: readonly Column[]): string => columns.map(({ name }) => name).join(', ');
const valuesOf = (table: Table, column: Column): number[] =>
  table.sample
    .map(({ cells }) => parseFloat(cellOf(cells, column).replace(',', '.')))
    .filter(Number.isFinite);

export const isCountName = ({ words }: Column): boolean => COUNT_NAME.test(words);

function rises(values: readonly number[]): boolean {
  const falls = values.filter((value, i) => value < values[i - 1]).length;
  return values.length > 2 && falls <= values.length / 50 && values[0] < values[values.length - 1];
}

function timeCandidates(table: Table, free: readonly Column[]): Column[] {
  const usable = free.filter(({ words }) => !SERVICE_NAME.test(words) && !/wait|delay/.test(words));
  const numbers = usable.filter(({ kind }) => kind === 'number');
  const ways = [
    () => usable.filter(({ kind }) => kind === 'stamp'),
    () => usable.filter(({ kind }) => kind === 'clock'),
    () =>
      dateColumns(table).length > 0 ? numbers.filter(({ words }) => /^(hour|hr)$/.test(words)) : [],
    () => usable.filter(({ kind }) => kind === 'date'),
    () => numbers.filter(({ words }) => TIME_NAME.test(words)),
    () =>
      numbers.filter(
        (c) =>
          !/\bid\b/.test(c.words) && valuesOf(table, c).every((v) => epochDigits(v) !== undefined),
      ),
    () =>
      numbers.filter(
        (c) =>
          c.index === 0 && !isCountName(c) && !/\bid\b/.test(c.words) && rises(valuesOf(table, c)),
      ),
  ];
  for (const way of ways) {
    const found = way();
    if (found.length > 0) return found;
  }
  return [];
}

function dateColumns({ columns }: Table): Column[] {
  return columns.filter(
    ({ kind, words }) => kind === 'date' || (kind === 'number' && /\bdate\b/.test(words)),
  );
}

function choose(
  candidates: readonly Column[],
  key: 'time' | 'date',
  reading: Reading,
): Column | undefined {
  if (candidates.length <= 1) return candidates[0];
  const named = ARRIVAL_NAMES.map((name) => candidates.filter(({ words }) => name.test(words)));
  const best = named.find((columns) => columns.length > 0) ?? candidates;
  if (best.length > 1) {
    const remedy = `Choose one, as in ${reading.spell(key, best[0].name)}`;
    throw reading.fault(`the ${key} of arrival may be in any of ${listed(best)}`, remedy);
  }
  reading.assume(
    `Of ${listed(candidates)}, the ${key} of arrival is ${best[0].name}; ${reading.spell(key)} chooses another.`,
  );
  return best[0];
}

/** The column of times, if there is one, and of dates if those are apart. */
export function findTimeColumns(table: Table, reading: Reading): { time?: Column; date?: Column } {
  const { options } = reading;
  const named = (key: 'time' | 'date' | 'count'): Column | undefined =>
    options[key] === undefined ? undefined : requireColumn(table, options[key], reading);
  const [count, date] = [named('count'), named('date')];
  const free = table.columns.filter((column) => column !== count && column !== date);
  const formatted = options.timeFormat ? free.filter(({ words }) => TIME_NAME.test(words)) : [];
  const time =
    named('time') ??
    choose(formatted.length > 0 ? formatted : timeCandidates(table, free), 'time', reading);
  if (!time) return { time: date };
  const needsDate =
    time.kind === 'clock' || (time.kind === 'number' && /^(hour|hr)$/.test(time.words));
  const dates = needsDate && !date ? dateColumns(table) : [];
  return { time, date: date ?? choose(dates, 'date', reading) };
}

/** The column of counts, of those that hold numbers. */
export function findCountColumn(numbers: readonly Column[], reading: Reading): Column {
  const named = numbers.filter(isCountName);
  const best = named.length > 0 ? named : numbers;
  if (best.length === 1) return best[0];
  throw reading.fault(
    `the rows look like counts per interval, which may be in any of ${listed(best)}`,
    `Choose one, as in ${reading.spell('count', best[0].name)}, or give ${reading.spell('events')} if each row is one arrival`,
  );
}

/** The one column whose name says that it holds service times. */
export function findServiceColumn(columns: readonly Column[]): Column | undefined {
  const named = columns.filter(
    ({ kind, words }) =>
      (kind === 'number' || kind === 'clock') &&
      SERVICE_NAME.test(words) &&
      !/wait|queue|ring|hold/.test(words),
  );
  return named.length === 1 ? named[0] : undefined;
}
