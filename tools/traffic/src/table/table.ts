import { showValue, suggest } from '@queuedrift/core';
import { cleanCell, type Kind } from '../cells/kind.js';
import type { Reading } from '../reading.js';
import { counted } from '../wording.js';
import type { TrafficFile } from './file.js';
import { rowsOf } from './format.js';
import { columnKinds, findLayout, type Row } from './header.js';
import type { Rows } from './rows.js';

export interface Column {
  readonly index: number;
  /** Its heading, or `column 3`. */
  readonly name: string;
  /** The words of its heading and unit, in lower case with single spaces. */
  readonly words: string;
  readonly kind: Kind;
}

/** A file's rows of data, under their headings. */
export interface Table extends Rows {
  readonly columns: readonly Column[];
  readonly header?: readonly string[];
  /** The first rows, cleaned. */
  readonly sample: readonly Row[];
}

const SAMPLE_ROWS = 2000;

const wordsOf = (name: string): string =>
  name
    .replace(/(\p{Ll})(\p{Lu})/gu, '$1 $2')
    .toLowerCase()
    .replace(/[^\p{L}\p{N}]+/gu, ' ')
    .trim();

export const isBlank = (cells: readonly string[]): boolean =>
  cells.every((cell) => /^(\s*|```\w*)$/.test(cell));

export const cellOf = (cells: readonly string[], { index }: Column): string =>
  cleanCell(cells[index] ?? '');

export async function openTable(file: TrafficFile, reading: Reading): Promise<Table> {
  const rows = await rowsOf(file, reading);
  const top: Row[] = [];
  await rows.scan((cells, line) => {
    if (!isBlank(cells)) top.push({ cells: cells.map(cleanCell), line });
    return top.length >= SAMPLE_ROWS;
  });
  const { header, units, after } = top.length > 0 ? findLayout(top) : { after: 0 };
  const sample = top.filter(({ line }) => line > after);
  if (sample.length === 0)
    throw reading.fault('there are no rows of data', 'Export the data again');
  const skipped = top.length - sample.length - (header ? 1 : 0);
  if (skipped > 0)
    reading.assume(
      `${counted(skipped, 'line')} before line ${sample[0].line}: titles or units, not data.`,
    );
  const kinds = columnKinds(sample.filter((_, i) => i % Math.ceil(sample.length / 400) === 0));
  const names = header?.cells.map((cell, i) => (i === 0 ? cell.replace(/^#\s*(?=.)/, '') : cell));
  const columns = (names ?? kinds).map((_, index): Column => ({
    index,
    name: names?.[index] || `column ${index + 1}`,
    words: wordsOf(`${names?.[index] ?? ''} ${units?.cells[index] ?? ''}`),
    kind: kinds[index] ?? 'missing',
  }));
  return {
    ...rows,
    columns,
    header: header?.cells,
    sample,
    scan: (visit) => rows.scan((cells, line) => line > after && visit(cells, line)),
  };
}

/** The column of this name, in any letter case and spacing, or of this number. */
export function findColumn(table: Table, given: string, reading: Reading): Column | undefined {
  const key = (name: string): string => wordsOf(cleanCell(name)).replaceAll(' ', '') || name;
  const exact = table.columns.filter(({ name }) => name === given);
  const found = exact.length > 0 ? exact : table.columns.filter((c) => key(c.name) === key(given));
  if (found.length <= 1) return found[0] ?? table.columns[Number(given) - 1];
  const numbers = found.map(({ index }) => index + 1).join(' or ');
  throw reading.fault(
    `${found.length} columns are named ${showValue(given)}`,
    `Give its number: ${numbers}`,
  );
}

export function requireColumn(table: Table, given: string, reading: Reading): Column {
  const column = findColumn(table, given, reading);
  if (column) return column;
  const names = table.columns.map(({ name }) => name);
  throw reading.fault(`there is no column ${showValue(given)}`, suggest(given, names));
}
