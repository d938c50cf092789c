import type { Registry } from '../contracts/plugin.js';
import type { StationType } from '../contracts/station.js';
import { QueuedriftError, type Path } from '../errors/error.js';
import { showValue, suggest } from '../errors/wording.js';
import { Schedule } from '../schedule/schedule.js';
import { checkClass, checkNames, checkTime } from './check.js';
import { parseWith } from './explain.js';
import { DEFAULT_CLASS, type Model, type ModelStation, type Route, type Source } from './model.js';
import { reachingClasses } from './reach.js';
import { ModelSchema } from './schema.js';
import { TIME_UNITS } from './units.js';

/** The registered type of that name, or an error that lists those present. */
export function stationTypeOf(registry: Registry, name: string, path: Path): StationType {
  const type = registry.stationTypes.get(name);
  if (type) return type;
  const prefix = name.split('-')[0];
  throw new QueuedriftError('unknown-type', {
    path,
    found: `no plugin provides the station type ${showValue(name)}`,
    remedy:
      `${suggest(name, [...registry.stationTypes.keys()])}; or install its package and pass its plugin ` +
      `(for queuedrift's own types, @queuedrift/${name}${prefix === name ? '' : ` or @queuedrift/${prefix}`})`,
  });
}

/** The classes that a station's parameters name, checked. */
function namedClasses(parameters: unknown, declared: readonly string[], path: Path): string[] {
  return Object.entries(parameters as object).flatMap(([key, value]) => {
    const names: string[] = value instanceof Map ? [...value.keys()] : [];
    for (const name of names) checkClass(name, declared, [...path, key, name]);
    return names;
  });
}

/** Checks a model as people write it, and builds what the solvers use. */
export function parseModel(input: unknown, registry: Registry): Model {
  const unit = TIME_UNITS.find((name) => name === (input as Model | null)?.timeUnit);
  const schema = ModelSchema.of(unit);
  const outline = parseWith(schema.outline, input, []);
  checkNames(outline);
  const declared = outline.classes ?? [];
  const classes = declared.length > 0 ? declared : [DEFAULT_CLASS];
  const sources = (outline.sources ?? []).map((source, i): Source => ({
    ...source,
    path: ['sources', i],
    class: source.class ?? classes[0],
  }));
  const always = Schedule.constant(1);
  const routes = (outline.routes ?? []).map((route, i): Route => ({
    ...route,
    path: ['routes', i],
    probability: route.probability ?? always,
    on: route.on ?? 'departure',
  }));
  const parsed = Object.entries(outline.stations).map(([id, { type: name, ...given }]) => {
    const path = ['stations', id];
    const type = stationTypeOf(registry, name, [...path, 'type']);
    return { id, path, type, parameters: parseWith(schema.parameters(type), given, path) };
  });

  const entries = sources.map((source) => [source.to, source.class] as const);
  for (const { id, path, type, parameters } of parsed) {
    const named = namedClasses(parameters, declared, path);
    for (const name of type.everyClass ? classes : named) entries.push([id, name]);
  }
  // Where no class arrives, as in a closed network, the jobs present at first are of the first.
  let reached = reachingClasses(entries, routes, new Set(classes));
  const unreached = parsed
    .filter(({ id }) => !reached.has(id))
    .map(({ id }) => [id, classes[0]] as const);
  if (unreached.length > 0)
    reached = reachingClasses([...entries, ...unreached], routes, new Set(classes));

  const stations = new Map<string, ModelStation>();
  for (const entry of parsed) {
    const station = {
      ...entry,
      classes: classes.filter((name) => reached.get(entry.id)?.has(name)),
    };
    station.type.check?.(station.parameters, station);
    stations.set(station.id, station);
  }
  const { title, timeUnit, origin, horizon } = outline;
  const model: Model = {
    title,
    timeUnit,
    origin,
    horizon: horizon && { end: horizon.end, step: horizon.step ?? horizon.end / 100 },
    classes,
    sources,
    stations,
    routes,
    paths: new Map(Object.entries(outline.paths ?? {})),
    solver: outline.solver ?? {},
  };
  checkTime(model);
  return model;
}
