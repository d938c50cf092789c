import type { Route } from './model.js';

/**
 * The classes that can reach each station: from `entries`, the classes that start at a station,
 * along the routes. A route with no class carries those of `openClasses`.
 */
export function reachingClasses(
  entries: Iterable<readonly [station: string, jobClass: string]>,
  routes: readonly Route[],
  openClasses: ReadonlySet<string>,
): Map<string, Set<string>> {
  const leaving = new Map<string, Route[]>();
  for (const route of routes) {
    if (!leaving.get(route.from)?.push(route)) leaving.set(route.from, [route]);
  }
  const reached = new Map<string, Set<string>>();
  const pending = [...entries];
  for (const [station, jobClass] of pending) {
    const classes = reached.get(station) ?? new Set();
    if (classes.has(jobClass)) continue;
    reached.set(station, classes.add(jobClass));
    for (const route of leaving.get(station) ?? []) {
      if (route.class === undefined ? openClasses.has(jobClass) : route.class === jobClass) {
        pending.push([route.to, route.becomes ?? jobClass]);
      }
    }
  }
  return reached;
}
