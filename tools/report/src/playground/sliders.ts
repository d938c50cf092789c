import { formatPath, type Path } from '@queuedrift/core';
import { isMap, isScalar, isSeq, type Document } from 'yaml';
import { element } from '../view/dom.js';

/** A number in the model's text, which may have a unit after it. */
interface Dial {
  readonly path: Path;
  readonly value: number;
  readonly start: number;
  readonly end: number;
}

const MOST_SLIDERS = 24;
/** A longer schedule is data, not a setting. */
const MOST_POINTS = 12;
const FIXED = new Set([
  'version',
  'title',
  'origin',
  'horizon',
  'classes',
  'solver',
  'paths',
  'replay',
  'file',
  'to',
  'from',
  'class',
  'becomes',
  'samples',
  'branches',
  'matrix',
]);
const WHOLE = new Set([
  'capacity',
  'capacityByClass',
  'servers',
  'initial',
  'entries',
  'phases',
  'population',
  'threshold',
]);

function findDials(node: unknown, path: Path, text: string, found: Dial[]): Dial[] {
  const last = path.at(-1);
  if (isMap(node)) {
    for (const { key, value } of node.items) {
      const name = String(isScalar(key) ? key.value : key);
      if (!FIXED.has(name) || last === 'stations') findDials(value, [...path, name], text, found);
    }
  } else if (isSeq(node)) {
    const isSchedule = last === 'steps' || last === 'linear';
    if (isSchedule && node.items.length > MOST_POINTS) return found;
    node.items.forEach((item, i) =>
      findDials(isSchedule && isSeq(item) ? item.items[1] : item, [...path, i], text, found),
    );
  } else if (isScalar(node) && node.range) {
    const [whole, number] =
      /^["']?((?:\d+\.?\d*|\.\d+)(?:e[-+]?\d+)?)/i.exec(text.slice(node.range[0], node.range[1])) ??
      [];
    const end = node.range[0] + (whole?.length ?? 0);
    if (number !== undefined)
      found.push({ path, value: Number(number), start: end - number.length, end });
  }
  return found;
}

function boundsOf({ path, value }: Dial): { min: number; max: number; step: number } {
  if (path.some((key) => /probability|^(below|above)$/i.test(String(key))))
    return { min: 0, max: 1, step: 0.01 };
  if (path.slice(2).some((key) => WHOLE.has(String(key))))
    return {
      min: path.includes('initial') ? 0 : Math.min(1, value),
      max: Math.max(10, 3 * value),
      step: 1,
    };
  if (/scv$/i.test(String(path.at(-1)))) return { min: 0, max: Math.max(5, 2 * value), step: 0.05 };
  const step = 10 ** (Math.floor(Math.log10(value || 1)) - 2);
  return { min: value > 0 ? step : 0, max: 3 * (value || 1), step };
}

/** A slider for each of the model's numbers. Dragging one rewrites that number in the text. */
export class Sliders {
  readonly element = element('div', { className: 'sliders' });
  private dials: Dial[] = [];

  constructor(private readonly onChange: (start: number, end: number, text: string) => void) {}

  /** Notes where the numbers now stand. Unless one is being dragged, the sliders are made anew. */
  update(document: Document | undefined, text: string, dragging: boolean): void {
    this.dials = document ? findDials(document.contents, [], text, []).slice(0, MOST_SLIDERS) : [];
    if (!dragging)
      this.element.replaceChildren(...this.dials.map((dial, i) => this.create(dial, i)));
  }

  private create(dial: Dial, index: number): HTMLElement {
    const { min, max, step } = boundsOf(dial);
    const name = formatPath(dial.path).replace(/^stations\./, '');
    const shown = element('span', { className: 'value' }, String(dial.value));
    const input = element('input', {
      type: 'range',
      ariaLabel: name,
      min: String(min),
      max: String(max),
      step: String(step),
      value: String(dial.value),
    });
    input.oninput = () => {
      const now = this.dials[index];
      const text = String(Number(Number(input.value).toPrecision(10)));
      shown.textContent = text;
      if (now) this.onChange(now.start, now.end, text);
    };
    return element('label', {}, element('span', { title: name }, name), shown, input);
  }
}
