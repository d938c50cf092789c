import Papa from 'papaparse';
import { TRAFFIC_LIMITS } from '../limits.js';
import type { Reading } from '../reading.js';
import { linesOf, type TrafficFile } from './file.js';
import { agreement, type Rows } from './rows.js';

/** In order of preference: a file with semicolons often has commas in its numbers too. */
const NAMES = new Map([
  ['\t', 'tab'],
  [';', 'semicolon'],
  ['|', 'bar'],
  [',', 'comma'],
]);

const parse = (text: string, delimiter: string): Papa.ParseResult<string[]> =>
  Papa.parse<string[]>(text, { delimiter, newline: '\n' });

/** The delimiter that gives most of these lines one width, if any does. */
export function findDelimiter(lines: readonly string[]): string | undefined {
  const declared = /^"?sep=(.)"?$/i.exec(lines[0] ?? '');
  if (declared) return declared[1];
  const text = lines.join('\n');
  const scores = [...NAMES.keys()].map((delimiter) => {
    const score = text.includes(delimiter) ? agreement(parse(text, delimiter).data).rows : 0;
    return { delimiter, score };
  });
  const best = Math.max(...scores.map(({ score }) => score));
  if (best === 0 || best < lines.length / 4) return undefined;
  return scores.find(({ score }) => score >= 0.8 * best)?.delimiter;
}

const breaksIn = (cells: readonly string[]): number =>
  cells.reduce((sum, cell) => sum + (cell.includes('\n') ? cell.split('\n').length - 1 : 0), 0);

export function delimitedRows(file: TrafficFile, delimiter: string, reading: Reading): Rows {
  const strayQuote = (line: number): Error =>
    reading.fault(
      'a quotation mark opens a cell and does not close it',
      'Close it, or remove it: the rows after it cannot be told apart',
      line,
    );
  return {
    format: `${NAMES.get(delimiter) ?? `"${delimiter}"`}-separated text`,
    pointIsDecimal: delimiter === ',',
    async scan(visit) {
      let line = 1;
      /** The lines of a row whose quoted cell goes on in the next piece. */
      let open = '';
      for await (const piece of linesOf(file, reading)) {
        const text = open + piece;
        const { data, errors } = parse(text, delimiter);
        const quoted = text.includes('"');
        const first = line;
        const stray = new Set(errors.filter((e) => e.code === 'InvalidQuotes').map((e) => e.row));
        // The last row is the nothing after the last line end, or else the one that is open.
        for (let i = 0; i < data.length - 1; i++) {
          const breaks = quoted ? breaksIn(data[i]) : 0;
          if (breaks > 0 && stray.has(i)) throw strayQuote(line);
          if (visit(data[i], line) === true) return;
          line += 1 + breaks;
        }
        const unclosed = errors.some(({ code }) => code === 'MissingQuotes');
        open = unclosed
          ? text
              .split('\n')
              .slice(line - first)
              .join('\n')
          : '';
        if (open.length > TRAFFIC_LIMITS.rowCharacters) break;
      }
      if (open) throw strayQuote(line);
    },
  };
}
