import type { Curve, Result, StationResult } from '@queuedrift/core';
import { formatFigure } from '../output/numbers.js';
import { formatTable } from '../output/table.js';
import { chart } from './chart.js';

const LEVELS_SHOWN = [0.1, 0.25, 0.5, 0.75, 0.9, 0.99, 0.999];
/** The tail beyond this share of the highest probability would not show in the chart. */
const VISIBLE_SHARE = 1e-3;

function countChart(probabilities: readonly number[]): string {
  const highest = probabilities.reduce((a, b) => Math.max(a, b), 0);
  const visible = (probability: number): boolean => probability >= VISIBLE_SHARE * highest;
  const first = probabilities.findIndex(visible);
  return chart(probabilities.slice(first, probabilities.findLastIndex(visible) + 1), {
    value: (probability) => formatFigure(probability, 'probability'),
    position: (index) => String(first + index),
  });
}

/** The distributions that were asked for, at one report time or in steady state. */
export function describeDistributions(
  result: Result,
  sheet: Partial<StationResult>,
  when: string,
  row?: number,
): string[] {
  const at = <T>(value: unknown): T | undefined =>
    (row === undefined ? value : (value as T[] | undefined)?.[row]) as T | undefined;
  const parts: string[] = [];
  const counts = at<number[]>(sheet.distribution);
  if (counts?.length) parts.push(`  Probability of each count ${when}\n${countChart(counts)}`);
  const curves = Object.entries({
    Wait: sheet.waitDistribution,
    Response: sheet.responseDistribution,
  });
  const rows = curves.flatMap(([label, series]) => {
    const curve = at<Curve>(series);
    if (!curve) return [];
    const times = LEVELS_SHOWN.map(
      (level) => curve.time[curve.value.findIndex((value) => value >= level)],
    );
    return [[`  ${label}`, ...times.map((time) => formatFigure(time, 'time'))]];
  });
  if (rows.length > 0) {
    const header = [
      '  Share within',
      ...LEVELS_SHOWN.map((level) => formatFigure(level, 'probability')),
    ];
    parts.push(
      `  Delays ${when}${result.timeUnit ? `, in ${result.timeUnit}` : ''}\n${formatTable([header, ...rows])}`,
    );
  }
  return parts;
}
