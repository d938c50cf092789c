import {
  findTraps,
  QueuedriftError,
  requireExponential,
  showValue,
  type Interval,
  type ModelStation,
  type Path,
  type Problem,
  type QueueParameters,
  type Schedule,
  type ServiceCurve,
} from '@queuedrift/core';
import { repeatedScv } from '../graph/self-loop.js';
import type { Server } from '../published/index.js';

/** One of the two stations of a closed network. */
export class Side {
  constructor(
    readonly entry: ModelStation,
    readonly curve: ServiceCurve,
    private readonly loops: readonly Schedule[],
  ) {}

  /** The probability that a job comes straight back. */
  again(interval: Interval): number {
    return Math.min(
      1,
      this.loops.reduce((sum, loop) => sum + interval.read(loop), 0),
    );
  }

  /** The rate of completions at `count`, those that come straight back included. */
  completions(count: number, interval: Interval): number {
    return count > 0 ? this.curve.rate(count, interval) : 0;
  }

  /** The station as the other one sees it. It reads `interval` for as long as it is used. */
  server(interval: Interval): Server {
    const { shape } = this.curve;
    const again = this.again(interval);
    return {
      rate: (count) => (1 - again) * this.completions(count, interval),
      scv: repeatedScv(shape.scv, again),
      shape: again === 0 ? shape : undefined,
    };
  }
}

export interface Pair {
  readonly sides: readonly [Side, Side];
  readonly population: number;
}

function beyond(path: Path, found: string): QueuedriftError {
  return new QueuedriftError('unsupported', {
    path,
    found,
    remedy: 'Use the method "simulation", which runs any closed network',
  });
}

/** The closed network that the model is; undefined if it is open. Throws for one that has no solution here. */
export function readPair({ model, method }: Problem): Pair | undefined {
  const traps = findTraps(model);
  if (traps.length === 0) return undefined;
  const stations = [...model.stations.values()];
  const holdsJobs = ({ parameters }: ModelStation): boolean =>
    Boolean((parameters as QueueParameters).initial);
  if (!stations.some(holdsJobs)) {
    if (model.sources.length > 0) return undefined;
    throw new QueuedriftError('invalid-model', {
      path: ['stations'],
      found: 'the network has no sources, so it is closed, and it holds no jobs',
      remedy: 'Give a station an initial count, or add a source',
    });
  }
  if (model.sources.length > 0)
    throw beyond(
      ['routes'],
      `jobs at ${showValue(traps[0].station)} go round for ever beside those from the sources`,
    );
  if (stations.length !== 2)
    throw beyond(
      ['stations'],
      `this closed network has ${stations.length} stations, and only one of two is solved by diffusion`,
    );
  if (stations.some(({ classes }) => classes.length > 1))
    throw beyond(['classes'], 'this closed network has several classes');
  if (traps.length < 2)
    throw beyond(['routes'], 'jobs can leave this network, or go round in a part of it for ever');

  const [first, second] = stations.map((entry) => {
    const curve = entry.type.serviceCurve?.(entry.parameters, entry);
    if (!curve)
      throw beyond(
        entry.path,
        'this station of a closed network does not simply serve its jobs in order of arrival',
      );
    if (method.exact) requireExponential(curve.shape, [...entry.path, 'service']);
    const loops = model.routes.filter(
      ({ from, to, on }) => on === 'departure' && from === entry.id && to === from,
    );
    return new Side(
      entry,
      curve,
      loops.map(({ probability }) => probability),
    );
  });
  const population = first.curve.initial + second.curve.initial;
  for (const { curve, entry } of [first, second]) {
    if (curve.capacity < population)
      throw beyond(
        [...entry.path, 'capacity'],
        `${curve.capacity} is less than the population of ${population}, so jobs would be lost`,
      );
  }
  return { sides: [first, second], population };
}
