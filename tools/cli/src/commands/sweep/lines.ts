import type { SweepPoint } from '@queuedrift/planner';
import { toCsv } from '../../command-kit.js';

export type SweepFormat = 'csv' | 'jsonl';

const NO_ROW = { station: null, class: null, time: null, figures: {} as Record<string, null> };

/** The figures of a point, in the order in which they first appear. */
export function figuresOf({ rows }: SweepPoint): string[] {
  const names = new Set<string>();
  for (const row of rows) for (const name in row.figures) names.add(name);
  return [...names];
}

export function headerOf(
  format: SweepFormat,
  paths: readonly string[],
  figures: readonly string[],
): string {
  if (format === 'jsonl') return '';
  return toCsv([['point', ...paths, 'station', 'class', 'time', ...figures, 'warnings', 'error']]);
}

/** A line for each station, class and time of a point; one line for a point that failed. */
export function linesOf(
  format: SweepFormat,
  point: SweepPoint,
  columns: readonly string[],
): string {
  const { index, values, rows } = point;
  const codes = [...new Set(point.warnings.map(({ code }) => code))];
  const error = point.error?.message.replaceAll('\n', ' ') ?? null;
  const present = rows.length > 0 ? rows : [NO_ROW];
  if (format === 'jsonl') {
    const lines = present.map(({ figures, ...place }) =>
      JSON.stringify({ point: index, ...values, ...place, ...figures, warnings: codes, error }),
    );
    return `${lines.join('\n')}\n`;
  }
  const cells = Object.values(values).map((value) =>
    typeof value === 'number' || typeof value === 'string' || value === null
      ? value
      : JSON.stringify(value),
  );
  return toCsv(
    present.map((row) => [
      index,
      ...cells,
      row.station,
      row.class,
      row.time,
      ...columns.map((name) => row.figures[name]),
      codes.join(' '),
      error,
    ]),
  );
}
