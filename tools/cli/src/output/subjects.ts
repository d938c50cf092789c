import type { Result, StationResult } from '@queuedrift/core';

/** Something that has figures: a station, a named path, or the whole network. */
export interface Subject {
  readonly kind: 'station' | 'path' | 'endToEnd';
  readonly name: string;
  readonly figures: Partial<StationResult>;
}

export function subjectsOf({ stations, paths = {}, endToEnd }: Result): Subject[] {
  return [
    ...Object.entries(stations).map(([name, figures]): Subject => ({
      kind: 'station',
      name,
      figures,
    })),
    ...Object.entries(paths).map(([name, figures]): Subject => ({
      kind: 'path',
      name: `(path ${name})`,
      figures,
    })),
    ...(endToEnd ? [{ kind: 'endToEnd', name: '(end to end)', figures: endToEnd } as const] : []),
  ];
}

/** A subject's own figures, under the name '', then those of its classes. */
export function sheetsOf({
  figures,
}: Subject): [jobClass: string, figures: Partial<StationResult>][] {
  return [['', figures], ...Object.entries(figures.classes ?? {})];
}
