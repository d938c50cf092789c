import type { Result } from '@queuedrift/core';
import { sheetsOf, type Subject } from '../output/subjects.js';
import { formatTable } from '../output/table.js';
import { describeDistributions } from './distributions.js';
import { formatCell } from './headlines.js';

/** Every figure of a station, with a column for each of its classes. */
export function describeSteady(result: Result, subject: Subject): string {
  const all = sheetsOf(subject);
  const sheets = all.length > 2 ? all : all.slice(0, 1);
  const rows = Object.entries(result.figures)
    .filter(([figure]) => sheets.some(([, sheet]) => typeof sheet[figure] === 'number'))
    .map(([figure, { label }]) => [
      `  ${label}`,
      ...sheets.map(([, sheet]) => formatCell(result, sheet, figure)),
    ]);
  const classes = sheets.length > 1 ? sheets.map(([name]) => name || 'all classes') : [];
  const table = formatTable([[subject.name, ...classes], ...rows]);
  return [table, ...describeDistributions(result, subject.figures, 'in steady state')].join('\n');
}

const OVERVIEW = /^(meanCount|utilization|meanResponse|p[\d.]+Response|lossProbability)$/;

/** A line for each of many stations. */
export function overviewSteady(result: Result, subjects: readonly Subject[]): string {
  const names = Object.keys(result.figures).filter((figure) => OVERVIEW.test(figure));
  const rows = subjects.map(({ name, figures }) => [
    name,
    ...names.map((figure) => formatCell(result, figures, figure)),
  ]);
  return formatTable([['Station', ...names], ...rows]);
}
