// eslint-disable-next-line no-control-regex -- these are what is to be removed
const CONTROLS = /[\u0000-\u001f\u007f-\u009f\u202a-\u202e\u2066-\u2069]/g;

/** A user's text without the characters that would steer a terminal. */
export function plainText(text: string): string {
  return text.replace(CONTROLS, ' ');
}

/** Rows in aligned columns: the first `left` of them to the left, the others to the right. */
export function formatTable(
  rows: readonly (readonly string[])[],
  { left = 1 }: { left?: number } = {},
): string {
  const widths: number[] = [];
  for (const row of rows)
    row.forEach((cell, i) => (widths[i] = Math.max(widths[i] ?? 0, cell.length)));
  const pad = (cell: string, i: number): string =>
    i < left ? cell.padEnd(widths[i]) : cell.padStart(widths[i]);
  return rows.map((row) => `${plainText(row.map(pad).join('  ')).trimEnd()}\n`).join('');
}
