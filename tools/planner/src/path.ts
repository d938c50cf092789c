import { QueuedriftError, showValue, suggest, type Path } from '@queuedrift/core';

type Container = Record<string | number, unknown>;

const MODEL_KEYS = [
  ...['version', 'title', 'timeUnit', 'origin', 'horizon', 'classes'],
  ...['sources', 'stations', 'routes', 'paths', 'solver'],
];

function isContainer(value: unknown): value is Container {
  return typeof value === 'object' && value !== null;
}

function child(parent: unknown, key: string | number): unknown {
  return isContainer(parent) && Object.hasOwn(parent, key) ? parent[key] : undefined;
}

function refuse(text: string, found: string, remedy: string): never {
  throw new QueuedriftError('invalid-input', { found: `in ${showValue(text)}, ${found}`, remedy });
}

/** The longest of `names` that `text` starts with as a whole key, since names may hold dots. */
function leadingName(text: string, names: readonly string[]): string | undefined {
  return names
    .filter((name) => text.startsWith(name) && /^($|[.[])/.test(text.slice(name.length)))
    .sort((a, b) => b.length - a.length)[0];
}

function keysOf(value: unknown): string[] {
  return isContainer(value) && !Array.isArray(value) ? Object.keys(value) : [];
}

/**
 * Reads a place in a model as people write it: `stations.edge.capacity`, `edge.capacity` for short,
 * `sources[0].rate` or `sources.0.rate`. Keys need not exist yet; list items must.
 */
export function resolvePath(model: unknown, text: string): Path {
  const stations = keysOf(child(model, 'stations'));
  const inModel = leadingName(text, MODEL_KEYS) !== undefined;
  if (!inModel && leadingName(text, stations) === undefined) {
    const [first] = text.split(/[.[]/);
    const remedy = suggest(first, [...stations, ...MODEL_KEYS]);
    refuse(text, `${showValue(first)} is no station and no key of a model`, remedy);
  }
  const path: (string | number)[] = inModel ? [] : ['stations'];
  let node = getPath(model, path);
  for (let rest = `.${text}`; rest !== '';) {
    const known = rest[0] === '.' ? leadingName(rest.slice(1), keysOf(node)) : undefined;
    const match = /^\.([^.[\]]+)|^\[(\d+)\]/.exec(rest);
    const key = known ?? match?.[1] ?? match?.[2];
    if (key === undefined)
      refuse(text, 'a key is missing', 'Write a path such as edge.capacity or sources[0].rate');
    if (Array.isArray(node) && !(/^\d+$/.test(key) && Number(key) < node.length)) {
      const remedy = node.length > 0 ? `Use 0 to ${node.length - 1}` : 'The list is empty';
      refuse(text, `the list has no item ${showValue(key)}`, remedy);
    }
    rest = rest.slice(known === undefined ? (match?.[0].length ?? 0) : known.length + 1);
    if (path.length === 1 && path[0] === 'stations' && known === undefined && rest !== '')
      refuse(text, `there is no station ${showValue(key)}`, suggest(key, stations));
    path.push(Array.isArray(node) ? Number(key) : key);
    node = child(node, key);
  }
  return path;
}

/** The value at a place in a model; undefined if there is none. */
export function getPath(model: unknown, path: string | Path): unknown {
  return (typeof path === 'string' ? resolvePath(model, path) : path).reduce(child, model);
}

function replaced(node: unknown, [key, ...rest]: Path, value: unknown): unknown {
  if (key === undefined) return value;
  const inner = replaced(child(node, key), rest, value);
  if (Array.isArray(node)) return node.with(Number(key), inner);
  // A computed key is always an own property, even `__proto__`.
  const copy: Container = { ...(isContainer(node) ? node : {}), [key]: inner };
  if (inner === undefined) Reflect.deleteProperty(copy, key);
  return copy;
}

/** `rate` and `mean` are two ways to say one thing, in a source or a service. */
export function rivalOf(path: Path): Path | undefined {
  const [holder, item, key] = [path.at(-3), path.at(-2), path.at(-1)];
  const timed = item === 'service' || holder === 'serviceByClass' || holder === 'sources';
  if (!timed || (key !== 'rate' && key !== 'mean')) return undefined;
  return path.with(-1, key === 'rate' ? 'mean' : 'rate');
}

/**
 * A copy of `model` with `value` at `path`; the parts that did not change are shared. Missing
 * objects on the way are made, `undefined` removes a key, and a `rate` replaces a `mean` or the reverse.
 */
export function setPath<Model>(model: Model, path: string | Path, value: unknown): Model {
  const keys = typeof path === 'string' ? resolvePath(model, path) : path;
  const rival = value === undefined ? undefined : rivalOf(keys);
  return replaced(rival ? replaced(model, rival, undefined) : model, keys, value) as Model;
}
