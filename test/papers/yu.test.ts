import { readFileSync } from 'node:fs';
import { expect, test } from 'vitest';
import { reproduce } from './yu/columns.js';
import { decimalsOf, PRINTED, roundsTo } from './yu/printed.js';

const LISTED = readFileSync('test/papers/yu/irreproducible.md', 'utf8')
  .split('\n')
  .filter((line) => /^\| \d/.test(line))
  .map((line) =>
    line
      .split('|')
      .slice(1, 6)
      .map((cell) => cell.trim()),
  );

test.for(PRINTED)(
  "Yu's table $name comes out to the printed digits, but for the cells listed",
  ({ name, columns, rows }) => {
    const cells = rows.flatMap((row) => reproduce(name, columns, row));
    const differing = cells
      .filter(({ value, printed }) => !roundsTo(value, printed))
      .map(({ row, column, printed, value }) => [
        name,
        row,
        column,
        printed,
        value.toFixed(decimalsOf(printed) + 1),
      ]);
    expect(cells.length).toBeGreaterThan(0);
    expect(differing).toEqual(LISTED.filter(([table]) => table === name));
  },
);
