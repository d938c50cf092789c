import type { Page } from '../page/page.js';
import { element, shape } from './dom.js';
import { formatValue, peakOf } from './format.js';
import { queuesOf } from './words.js';

/** The utilizations at which a station's colour changes. */
const LEVELS = [0.5, 0.75, 0.9, 0.98];
/** With more stations than this, they are drawn small and without names. */
const MOST_NAMED = 40;

/** The stations by their distance from those that nothing leads to. */
function ranksOf(names: readonly string[], routes: Page['routes']): string[][] {
  const next = new Map(names.map((name): [string, string[]] => [name, []]));
  for (const { from, to } of routes) next.get(from)?.push(to);
  const fed = new Set(routes.map(({ to }) => to));
  const rank = new Map<string, number>();
  for (const roots of [names.filter((name) => !fed.has(name)), ...names.map((name) => [name])]) {
    const pending = roots.filter((name) => !rank.has(name));
    for (const name of pending) rank.set(name, 0);
    for (const name of pending) {
      for (const to of next.get(name) ?? []) {
        if (rank.has(to) || !next.has(to)) continue;
        rank.set(to, (rank.get(name) ?? 0) + 1);
        pending.push(to);
      }
    }
  }
  const ranks: string[][] = [];
  for (const [name, own] of rank) (ranks[own] ??= []).push(name);
  return ranks;
}

/** Ranks run left to right. A tall one takes several columns, and a long network several bands. */
function layOut(
  ranks: readonly string[][],
  across: number,
  tallest: number,
): Map<string, [column: number, row: number]> {
  const columns = ranks.flatMap((rank) =>
    Array.from({ length: Math.ceil(rank.length / tallest) }, (_, i) =>
      rank.slice(i * tallest, (i + 1) * tallest),
    ),
  );
  const places = new Map<string, [number, number]>();
  for (let first = 0, top = 0; first < columns.length; first += across) {
    const band = columns.slice(first, first + across);
    const height = Math.max(...band.map(({ length }) => length));
    const isBack = (first / across) % 2 === 1;
    band.forEach((names, i) =>
      names.forEach((name, j) =>
        places.set(name, [isBack ? across - 1 - i : i, top + j + (height - names.length) / 2]),
      ),
    );
    top += height;
  }
  return places;
}

/** The network, each station coloured by its peak utilization. Choosing one calls `select`. */
export function createDiagram(
  page: Page,
  width: number,
  selected: string,
  select: (name: string) => void,
): HTMLElement {
  const queues = queuesOf(page);
  const isNamed = queues.length <= MOST_NAMED;
  const [dx, dy, radius] = isNamed ? [Math.min(190, Math.max(95, width / 6)), 84, 19] : [22, 20, 6];
  const places = layOut(
    ranksOf(
      queues.map(({ name }) => name),
      page.routes,
    ),
    Math.max(2, Math.floor(width / dx)),
    isNamed ? 8 : 25,
  );
  const centre = (name: string): number[] | undefined =>
    places.get(name)?.map((at, i) => (at + 0.5) * [dx, dy][i]);
  const size = [0, 1].map(
    (i) =>
      [...places.values()].reduce((most, place) => Math.max(most, place[i] + 1), 1) * [dx, dy][i],
  );
  const arrow = shape(
    'marker',
    {
      id: 'arrow',
      viewBox: '0 0 8 8',
      refX: 7,
      refY: 4,
      markerWidth: radius / 3 + 1,
      markerHeight: radius / 3 + 1,
      orient: 'auto',
    },
    shape('path', { d: 'M0 0L8 4L0 8z' }),
  );
  const picture = shape(
    'svg',
    {
      viewBox: `0 0 ${size[0]} ${size[1] + 10}`,
      width: size[0],
      role: 'group',
      'aria-label': 'The network',
    },
    arrow,
  );
  for (const { from, to, overflow } of page.routes) {
    const [a, b] = [centre(from), centre(to)];
    if (!a || !b) continue;
    const length = Math.hypot(b[0] - a[0], b[1] - a[1]);
    const [ux, uy] = [(b[0] - a[0]) / length, (b[1] - a[1]) / length];
    const bend = Math.min(0.8 * dy, length > 1.6 * dx ? 0.25 * length : 0.1 * length);
    const d =
      from === to
        ? `M${a[0] - radius / 2} ${a[1] - radius} c${-radius / 2} ${-radius} ${1.5 * radius} ${-radius} ${radius} 0`
        : `M${a[0] + ux * radius} ${a[1] + uy * radius} Q${(a[0] + b[0]) / 2 + uy * bend} ${(a[1] + b[1]) / 2 - ux * bend} ${b[0] - ux * radius} ${b[1] - uy * radius}`;
    picture.append(
      shape('path', {
        d,
        class: overflow ? 'route overflow' : 'route',
        'marker-end': 'url(#arrow)',
      }),
    );
  }
  for (const { name, columns } of queues) {
    const [x, y] = centre(name) ?? [];
    const load = peakOf(columns.utilization);
    const level = LEVELS.filter((least) => load >= least).length;
    const node = shape(
      'g',
      {
        class: `station${name === selected ? ' selected' : ''}`,
        role: 'button',
        tabindex: isNamed ? 0 : -1,
      },
      shape('title', {}, `${name}: ${formatValue(page, 'probability', load)}`),
      shape('circle', { cx: x, cy: y, r: radius, class: `load-${level}` }),
    );
    if (isNamed) {
      node.append(
        shape('text', { x, y: y + 4, class: 'inside' }, `${Math.round(100 * load)}%`),
        shape('text', { x, y: y + radius + 15 }, name.length > 17 ? `${name.slice(0, 16)}…` : name),
      );
    }
    node.addEventListener('click', () => select(name));
    node.addEventListener('keydown', ({ key }) => key === 'Enter' && select(name));
    picture.append(node);
  }
  const key = [0, ...LEVELS].map((least, i) =>
    element(
      'span',
      {},
      element('i', { className: `load-${i}` }),
      i === 0 ? `under ${100 * LEVELS[0]}%` : `from ${100 * least}%`,
    ),
  );
  const title = `The network, by ${page.times ? 'peak ' : ''}utilization`;
  return element(
    'figure',
    { className: 'card diagram' },
    element('figcaption', {}, element('h3', {}, title)),
    picture,
    element('p', { className: 'key' }, ...key),
  );
}
