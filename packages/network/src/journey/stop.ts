import {
  routeCarries,
  routesByStation,
  Schedule,
  type ClassChange,
  type ModelStation,
  type Problem,
  type Sheet,
} from '@queuedrift/core';
import { stronglyConnected } from '../graph/components.js';

/** A route that is open to a class. */
export interface Turn {
  readonly probability: Schedule;
  readonly to: Stop;
}

/** One way of being served at a stop. */
export interface Way {
  readonly probability: Schedule;
  /** The class that the job leaves in, and the routes open to it. */
  readonly leavesAs: string;
  readonly turns: Turn[];
  readonly change: ClassChange | undefined;
}

/** A class at a station. */
export interface Stop {
  readonly index: number;
  readonly station: ModelStation;
  readonly jobClass: string;
  readonly sheet: Sheet;
  readonly ways: readonly Way[];
  readonly overflows: Turn[];
}

export type Stops = ReadonlyMap<string, readonly Stop[]>;

export function stopOf(stops: Stops, id: string, jobClass: string): Stop | undefined {
  return stops.get(id)?.find((stop) => stop.jobClass === jobClass);
}

/** Every class at every station, joined by the routes. */
export function createStops(problem: Problem): Stops {
  const { model } = problem;
  const always = Schedule.constant(1);
  const stops = new Map<string, Stop[]>();
  let index = 0;
  for (const station of model.stations.values()) {
    const { id, type, parameters, classes } = station;
    const changes = type.classChanges?.(parameters, station);
    const { byClass, total } = problem.recordOf(station);
    const own = classes.map((jobClass, k): Stop => {
      const fromHere = changes?.filter(({ from }) => from === k) ?? [undefined];
      const ways = fromHere.map((change) => ({
        probability: change?.probability ?? always,
        leavesAs: classes[change?.to ?? k],
        turns: [],
        change,
      }));
      const sheet = byClass[fromHere[0]?.reportedAs ?? (type.reportedClasses ? -1 : k)] ?? total;
      return { index: index++, station, jobClass, sheet, ways, overflows: [] };
    });
    stops.set(id, own);
  }
  for (const [id, routes] of routesByStation(model.routes)) {
    const join = (turns: Turn[], on: string, jobClass: string): void => {
      for (const route of routes) {
        if (route.on !== on || !routeCarries(model, route, jobClass)) continue;
        const to = stopOf(stops, route.to, route.becomes ?? jobClass);
        if (to) turns.push({ probability: route.probability, to });
      }
    };
    for (const stop of stops.get(id) ?? []) {
      join(stop.overflows, 'overflow', stop.jobClass);
      for (const way of stop.ways) join(way.turns, 'departure', way.leavesAs);
    }
  }
  return stops;
}

/** The stations that a job can leave and come back to in the same class, by way of others. */
export function revisitedStations(stops: Stops): Set<string> {
  const all = [...stops.values()].flat();
  const next = all.map((): Stop[] => []);
  const previous = all.map((): Stop[] => []);
  for (const stop of all) {
    for (const { to } of stop.ways.flatMap(({ turns }) => turns)) {
      next[stop.index].push(to);
      previous[to.index].push(stop);
    }
  }
  const loops = stronglyConnected(
    all,
    ({ index }) => next[index],
    ({ index }) => previous[index],
  );
  return new Set(
    loops.flatMap((loop) => (loop.length > 1 ? loop.map(({ station }) => station.id) : [])),
  );
}
