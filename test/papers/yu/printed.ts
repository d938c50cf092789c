import { readFileSync } from 'node:fs';

export interface PrintedTable {
  readonly name: string;
  readonly columns: readonly string[];
  readonly rows: readonly (readonly string[])[];
}

export const PRINTED: readonly PrintedTable[] = readFileSync('test/papers/yu/printed.txt', 'utf8')
  .trim()
  .split(/\r?\n\r?\nTable /)
  .slice(1)
  .map((block) => {
    const [[name], columns, ...rows] = block.split(/\r?\n/).map((line) => line.split(/ +/));
    return { name, columns, rows };
  });

export const decimalsOf = (printed: string): number => printed.split('.')[1]?.length ?? 0;

/** Whether `value` rounds to the printed digits. An exact half may have gone either way. */
export function roundsTo(value: number, printed: string): boolean {
  return Math.abs(value - Number(printed)) * 10 ** decimalsOf(printed) <= 0.5 + 1e-6;
}

/** Reads `0.5` or `1/3`. */
export function numberOf(text: string): number {
  const [above, below = 1] = text.split('/').map(Number);
  return above / below;
}
