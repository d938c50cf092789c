import { readFileSync } from 'node:fs';
import { join } from 'node:path';

type Curve = (number | null)[];
/** The reference figures of a station, or of one of its classes. */
export type Expected = { classes?: Record<string, Expected> } & Partial<
  Record<Figure | 'pFull', Curve>
>;

export interface CurveCase {
  name: string;
  /** On the mean count's error, in percent. */
  limit: number;
  model: Record<string, unknown>;
  exactCounts: boolean;
  stations: Record<string, Expected>;
}

export interface PointCase {
  name: string;
  model: Record<string, unknown>;
  method?: string;
  expect?: [path: string, value: number, tolerance: number][];
  refusal?: string;
}

/** Each figure's limit in percent, from a case's limit on the mean count. */
export const LIMITS = {
  meanCount: (limit: number) => limit,
  stdCount: (limit: number) => (limit < 1 ? 3 * limit : 2 * limit + 5),
  pEmpty: (limit: number) => (limit < 1 ? limit : limit + 1),
  cumulativeLost: (limit: number) => (limit < 1 ? 5 * limit : 2 * limit + 12),
  meanResponse: (limit: number) => 1.5 * limit + 2,
  p95Response: (limit: number) => 2 * limit + 5,
  serviceLevel: (limit: number) => limit + 2,
};

export type Figure = keyof typeof LIMITS;

const FOLDER = 'test/reference/cases';
const read = (...path: string[]) => JSON.parse(readFileSync(join(...path), 'utf8'));

/** The cases with curves. `folder` is relative to the working directory. */
export function curveCases(folder = FOLDER): CurveCase[] {
  return Object.entries<number>(read(folder, 'limits.json')).map(([name, limit]) => ({
    ...read(folder, 'transient', `${name}.expected.json`),
    name,
    limit,
    model: read(folder, 'transient', `${name}.model.json`),
  }));
}

export function pointCases(folder = FOLDER): PointCase[] {
  return read(folder, 'points.json');
}

/**
 * In percent: Σ|result − reference| / Σ reference over time. For probabilities it is the mean
 * difference, and for cumulative loss that at the end. Infinity if the result lacks a value.
 */
export function curveError(figure: string, got: Curve | undefined, want: Curve): number {
  let [points, distance, total, last] = [0, 0, 0, 0];
  want.forEach((value, i) => {
    if (value === null) return;
    last = Math.abs((got?.[i] ?? Infinity) - value);
    [points, distance, total] = [points + 1, distance + last, total + value];
  });
  if (points < 10) return 0;
  if (figure === 'cumulativeLost') return (100 * last) / Math.max(want.at(-1) ?? 0, 1);
  if (figure === 'pEmpty' || figure === 'serviceLevel') return (100 * distance) / points;
  return distance === 0 ? 0 : (100 * distance) / total;
}

/** Each figure's largest error over the stations and classes, and where it is. */
export function worstErrors(
  stations: Record<string, object>,
  expected: Record<string, Expected>,
): Partial<Record<Figure, { error: number; where: string }>> {
  const worst: ReturnType<typeof worstErrors> = {};
  const visit = (got: Expected | undefined, want: Expected, where: string) => {
    for (const figure of Object.keys(LIMITS) as Figure[]) {
      const curve = want[figure];
      // A mix of classes jumps with the rates, so delays are compared class by class.
      if (!curve || (want.classes && figure.endsWith('Response'))) continue;
      const error = curveError(figure, got?.[figure], curve);
      if (error >= (worst[figure]?.error ?? 0)) worst[figure] = { error, where };
    }
    for (const [name, figures] of Object.entries(want.classes ?? {})) {
      visit(got?.classes?.[name], figures, `${where}/${name}`);
    }
  };
  for (const [id, want] of Object.entries(expected)) visit(stations[id], want, id);
  return worst;
}
