export interface Position {
  readonly line: number;
  readonly column: number;
}

/** The line and column, from 1, of an offset into `text`. */
export function positionAt(text: string, offset: number): Position {
  let line = 1;
  let start = 0;
  for (let end = text.indexOf('\n'); end >= 0 && end < offset; end = text.indexOf('\n', start)) {
    line++;
    start = end + 1;
  }
  return { line, column: offset - start + 1 };
}

const MOST_SHOWN = 90;

/** The line that holds `offset`, with a mark under that place. */
export function excerptAt(text: string, offset: number): string[] {
  const { line, column } = positionAt(text, offset);
  const skipped = column > MOST_SHOWN - 20 ? column - MOST_SHOWN / 2 : 0;
  const start = offset - column + 1 + skipped;
  const shown = text
    .slice(start, start + MOST_SHOWN)
    .split('\n')[0]
    .replaceAll('\t', ' ');
  const margin = ' '.repeat(String(line).length);
  return [`  ${line} | ${shown}`, `  ${margin} | ${' '.repeat(column - 1 - skipped)}^`];
}
