import type { Page } from '../page/page.js';
import { element } from './dom.js';

export type Cell = string | number | null | undefined;

export function download(name: string, content: Blob): void {
  const href = URL.createObjectURL(content);
  element('a', { href, download: name.replace(/[^\p{L}\p{N}.]+/gu, '-') }).click();
  setTimeout(() => URL.revokeObjectURL(href), 60_000);
}

/** Text that starts like a formula gets an apostrophe, so that a spreadsheet shows it and does not run it. */
export function downloadCsv(name: string, rows: readonly (readonly Cell[])[]): void {
  const format = (cell: Cell): string =>
    typeof cell === 'string'
      ? `"${cell.replace(/^(?=\s*[=+\-@]|[\t\r])/, "'").replaceAll('"', '""')}"`
      : String(cell ?? '');
  const lines = rows.map((row) => `${row.map(format).join(',')}\n`);
  download(`${name}.csv`, new Blob(['\ufeff', lines.join('')], { type: 'text/csv' }));
}

/** Every figure: a row per subject, class and time. */
export function downloadFigures({ title, subjects, figures, times = [0] }: Page): void {
  const names = Object.keys(figures);
  const rows: Cell[][] = [['station', 'class', 'time', ...names]];
  for (const { name, columns, classes } of subjects)
    for (const [jobClass, own] of [['', columns] as const, ...classes])
      times.forEach((time, row) =>
        rows.push([name, jobClass, time, ...names.map((figure) => own[figure]?.[row])]),
      );
  downloadCsv(title, rows);
}
