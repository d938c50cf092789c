import type { FigureInfo, Result, Series, StationResult } from '@queuedrift/core';

export function demand(condition: boolean, message: string): asserts condition {
  if (!condition) throw Object.assign(new Error(message), { name: 'ConformanceError' });
}

/** The figures of every station and class of a result, by a name for messages. */
export function sheetsOf({ stations }: Result): Map<string, StationResult> {
  return new Map(
    Object.entries(stations).flatMap(([id, station]) => [
      [id, station] as const,
      ...Object.entries(station.classes ?? {}).map(
        ([name, sheet]) => [`${id}/${name}`, sheet] as const,
      ),
    ]),
  );
}

/** A figure over time, or in steady state as a series of one. */
export const seriesOf = (sheet: StationResult, figure: string): Series =>
  [sheet[figure] ?? []].flat() as Series;

export interface Agreement {
  /** The error allowed, as a share of the figure's highest value. */
  readonly share: number;
  /** What the two results are, as in "after the restore" and "without one". */
  readonly names: readonly [found: string, expected: string];
  /** Turns a series of `found` into one that is comparable with `expected`. */
  readonly adapt?: (series: Series, figure: FigureInfo) => Series;
  /** Picks the comparable part of a series of `expected`. */
  readonly pick?: (series: Series) => Series;
}

/** Below this, a probability or a count is not asked to agree in its leading digits. */
const NEGLIGIBLE = 1e-3;

/** Demands that every figure of `expected` is in `found`, and close to it. */
export function demandAgreement(found: Result, expected: Result, agreement: Agreement): void {
  const { share, names, adapt = (series) => series, pick = (series) => series } = agreement;
  const sheets = sheetsOf(found);
  for (const [place, sheet] of sheetsOf(expected)) {
    const other = sheets.get(place);
    demand(other !== undefined, `${place} has no figures ${names[0]}`);
    for (const [figure, info] of Object.entries(expected.figures)) {
      const wanted = pick(seriesOf(sheet, figure));
      const got = adapt(seriesOf(other, figure), info);
      const floor =
        info.unit === 'rate'
          ? Math.max(...seriesOf(sheet, 'arrivalRate').map(Number))
          : Number(info.unit !== 'time');
      const scale = Math.max(NEGLIGIBLE * floor, ...wanted.map((value) => Math.abs(value ?? 0)));
      wanted.forEach((value, row) => {
        const close =
          value === null ||
          (typeof got[row] === 'number' && Math.abs(got[row] - value) <= share * scale);
        demand(
          close,
          `${place}: ${figure}[${row}] is ${got[row]} ${names[0]}, but ${value} ${names[1]}`,
        );
      });
    }
  }
}
