import { standardFigure, type FigureInfo, type Series } from '@queuedrift/core';
import type { Page, Plot, Subject } from '../page/page.js';
import type { ChartSpec, Line } from './chart.js';
import { peakOf, timeAxisOf, unitOf } from './format.js';
import { heatLayer } from './heat.js';

type Extra = Partial<Pick<ChartSpec, 'log' | 'style' | 'under' | 'axis' | 'x'>>;

/** A chart over time, in the unit that suits its lines; none if it has no lines. */
function chartOf(
  page: Page,
  title: string,
  unit: FigureInfo['unit'],
  lines: readonly Line[],
  extra: Extra = {},
): ChartSpec[] {
  if (lines.length === 0) return [];
  const axis = timeAxisOf(page);
  const size = Math.max(...lines.map(({ values }) => peakOf(values)));
  const { name, factor } = extra.log
    ? { name: 'share of arrivals', factor: 1 }
    : unitOf(page, unit, size);
  const scale = (values: Series): Series =>
    factor === 1 ? values : values.map((value) => value && value * factor);
  const scaled = lines.map((line): Line => ({
    ...line,
    values: scale(line.values),
    band: line.band && [scale(line.band[0]), scale(line.band[1])],
  }));
  return [
    { title, axis, x: page.times?.map(axis.position) ?? [], unit: name, lines: scaled, ...extra },
  ];
}

export function plotChart(
  page: Page,
  { title, xLabel, x, unit, lines, stepped }: Plot,
): ChartSpec[] {
  const drawn = lines.map(([label, values], i) => ({ label, values, colour: i }));
  const place =
    xLabel === undefined ? { x: x.map(timeAxisOf(page).position) } : { x, axis: xLabel };
  return chartOf(page, title, unit, drawn, { ...place, style: stepped ? 'steps' : 'points' });
}

/** The charts of one subject. */
export function subjectCharts(page: Page, { columns, classes, heat, check }: Subject): ChartSpec[] {
  if (!page.times) {
    const values = heat?.values[0] ?? [];
    const extra = {
      x: values.map((_, i) => i * (heat?.bin ?? 1)),
      axis: 'Count',
      style: 'bars',
    } as const;
    return heat
      ? chartOf(
          page,
          'Distribution of the count',
          'probability',
          [{ label: 'Probability', values: [...values], colour: 0 }],
          extra,
        )
      : [];
  }
  const linesOf = (figures: Record<string, string>): Line[] =>
    Object.entries(figures).flatMap(([figure, label], i) =>
      columns[figure] ? { label, values: columns[figure], colour: i } : [],
    );
  const checked = (figure: string, label: string): Line[] => {
    const [values, widths] = [check?.columns[figure], check?.confidence[figure]];
    if (!values || !columns[figure]) return [];
    const edge = (side: number): Series =>
      values.map((value, row) => value && Math.max(0, value + side * (widths?.[row] ?? 0)));
    return [
      {
        label: `${label}, ${page.checkMethod}`,
        values,
        colour: 'check',
        dashed: true,
        band: widths && [edge(-1), edge(1)],
      },
    ];
  };
  const any = (lines: Line[]): Line[] => lines.filter(({ values }) => peakOf(values) > 0);
  const byClass = (figure: string): Line[] =>
    classes.length < 2
      ? []
      : any(
          classes.flatMap(([label, own], i) =>
            own[figure] ? { label, values: own[figure], colour: i } : [],
          ),
        );

  const { p5Count, p95Count } = columns;
  const hasBand = Boolean(p5Count && p95Count);
  const count = linesOf({ meanCount: 'Mean' }).map((line): Line => ({
    ...line,
    band: hasBand ? [p5Count, p95Count] : undefined,
  }));
  const losses = any(linesOf({ lossProbability: 'Lost', abandonProbability: 'Give up' }));
  const own = Object.keys(page.figures).filter(
    (figure) => !standardFigure(figure) && figure !== 'abandonProbability',
  );
  const others = ['serviceLevel', 'meanWait', 'utilization', ...own].flatMap((figure) => {
    const { label, unit } = page.figures[figure] ?? {};
    return columns[figure]
      ? chartOf(page, label, unit, [...linesOf({ [figure]: label }), ...checked(figure, label)])
      : chartOf(page, `${label} by class`, unit, byClass(figure));
  });
  const x = page.times.map(timeAxisOf(page).position);
  return [
    ...chartOf(
      page,
      'Load against capacity',
      'rate',
      linesOf({ arrivalRate: 'Arrivals', serviceCapacity: 'Capacity', throughput: 'Served' }),
    ),
    ...chartOf(page, hasBand ? 'Count, with 5th to 95th percentile' : 'Count', 'jobs', [
      ...count,
      ...checked('meanCount', 'Mean'),
    ]),
    ...chartOf(page, 'Response time', 'time', [
      ...linesOf({
        meanResponse: 'Mean',
        p50Response: 'Median',
        p95Response: '95th percentile',
        p99Response: '99th percentile',
      }),
      ...checked('meanResponse', 'Mean'),
      ...checked('p95Response', '95th'),
    ]),
    ...chartOf(
      page,
      'Loss',
      'probability',
      losses.length > 0 ? [...losses, ...any(checked('lossProbability', 'Lost'))] : [],
      { log: true },
    ),
    ...(heat
      ? chartOf(
          page,
          'Distribution of the count',
          'jobs',
          count.map(({ label, values }) => ({ label, values, colour: 1 })),
          { under: heatLayer(heat, x) },
        )
      : []),
    ...chartOf(page, 'Mean count by class', 'jobs', byClass('meanCount')),
    ...chartOf(page, '95th-percentile response by class', 'time', byClass('p95Response')),
    ...chartOf(page, 'Loss by class', 'probability', byClass('lossProbability'), { log: true }),
    ...others,
  ];
}
