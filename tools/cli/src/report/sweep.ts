import { standardFigure, type Registry } from '@queuedrift/core';
import type { SweepPoint } from '@queuedrift/planner';
import type { PageContent, Plot } from '@queuedrift/report/page';
import { formatNumber } from '../output/numbers.js';

const MAIN = [
  'meanCount',
  'p95Response',
  'meanWait',
  'lossProbability',
  'serviceLevel',
  'utilization',
];
const MOST = { plots: 24, lines: 8, points: 1e5 };

const textOf = (value: unknown): string =>
  typeof value === 'string' ? value : JSON.stringify(value);

/** Keeps each point's worst over time, for charts against the parameter that has the most values. */
export class SweepCharts {
  private readonly points: { values: SweepPoint['values']; worst: Map<string, number> }[] = [];
  private readonly columns = new Map<string, { station: string; figure: string }>();
  private readonly warnings = new Map<string, SweepPoint['warnings'][number]>();
  private failed = 0;
  private isOverTime = false;

  /** @param isChosen True if the user named the figures. */
  constructor(
    private readonly axes: Readonly<Record<string, readonly unknown[]>>,
    private readonly isChosen: boolean,
    private readonly registry: Registry,
  ) {}

  add({ values, rows, warnings, error }: SweepPoint): void {
    if (error) this.failed++;
    for (const warning of warnings)
      if (!this.warnings.has(warning.code)) this.warnings.set(warning.code, warning);
    const worst = new Map<string, number>();
    for (const { station, class: jobClass, time, figures } of rows) {
      this.isOverTime ||= time !== null;
      for (const [figure, value] of Object.entries(figures)) {
        if (
          value === null ||
          !(
            this.isChosen ||
            (jobClass === null && (MAIN.includes(figure) || !standardFigure(figure)))
          )
        )
          continue;
        const place = jobClass === null ? station : `${station}, ${jobClass}`;
        const key = `${place}: ${figure}`;
        if (!this.columns.has(key) && this.columns.size >= MOST.plots) continue;
        this.columns.set(key, { station: place, figure });
        worst.set(
          key,
          (figure === 'serviceLevel' ? Math.min : Math.max)(value, worst.get(key) ?? value),
        );
      }
    }
    if (this.points.length < MOST.points) this.points.push({ values, worst });
  }

  content(): Partial<PageContent> {
    const { axes, points, columns, failed } = this;
    const paths = Object.keys(axes);
    const along = paths.reduce((best, path) =>
      axes[path].length > axes[best].length ? path : best,
    );
    const given = axes[along].map((value) => parseFloat(textOf(value)));
    const units = new Set(
      axes[along].map((value) =>
        textOf(value)
          .replace(/^[-\d.e+]+/, '')
          .trim(),
      ),
    );
    const isNumeric = given.every(Number.isFinite) && units.size === 1;
    const places = new Map(
      axes[along].map((value, i) => [textOf(value), isNumeric ? given[i] : i + 1]),
    );
    const x = [...new Set(places.values())].sort((a, b) => a - b);
    const groups = new Map<string, Map<number | undefined, Map<string, number>>>();
    for (const { values, worst } of points) {
      const label = paths
        .flatMap((path) => (path === along ? [] : `${path} = ${textOf(values[path])}`))
        .join(', ');
      groups.set(
        label,
        (groups.get(label) ?? new Map()).set(places.get(textOf(values[along])), worst),
      );
    }
    const shown = [...groups].filter((_, i) => i % Math.ceil(groups.size / MOST.lines) === 0);
    const types = [...this.registry.stationTypes.values()];
    const plots = [...columns].map(([key, { station, figure }]): Plot => {
      const { label = figure, unit = 'number' } =
        standardFigure(figure) ??
        types.find(({ figures }) => figures?.[figure])?.figures?.[figure] ??
        {};
      return {
        title: `${station}: ${label}${this.isOverTime ? ', at its worst' : ''}`,
        xLabel: isNumeric ? `${along} ${[...units][0]}`.trim() : `${along} (1 is its first value)`,
        x,
        unit,
        lines: shown.map(([name, byPlace]) => [
          name || label,
          x.map((at) => byPlace.get(at)?.get(key) ?? null),
        ]),
      };
    });
    const ranges = [...columns.keys()].slice(0, 4).map((key) => {
      const values = points.flatMap(({ worst }) => worst.get(key) ?? []).sort((a, b) => a - b);
      return `${key} runs from ${formatNumber(values[0])} to ${formatNumber(values[values.length - 1])}.`;
    });
    const drawn =
      shown.length < groups.size
        ? ` The charts draw ${shown.length} of ${groups.size} curves.`
        : '';
    const head = [...paths, ...columns.keys()];
    return {
      lead: [
        `${points.length} points over ${paths.join(' and ')}${failed > 0 ? `, of which ${failed} failed` : ''}.${drawn}`,
        ...ranges,
      ],
      plots,
      tables: [
        {
          title: 'Points',
          head,
          rows: points.map(({ values, worst }) => [
            ...paths.map((path) => textOf(values[path])),
            ...[...columns.keys()].map((key) => worst.get(key) ?? null),
          ]),
        },
      ],
      warnings: [...this.warnings.values()],
    };
  }
}
