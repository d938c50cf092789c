import type { Page, Subject } from '../page/page.js';
import { createChart, type Chart, type ChartSpec } from './chart.js';
import { plotChart, subjectCharts } from './charts.js';
import { createDiagram } from './diagram.js';
import { button, element } from './dom.js';
import { downloadFigures } from './download.js';
import { createTable, steadyTable } from './table.js';
import { bottleneckOf, queuesOf, sentencesOf } from './words.js';

const MOST_WARNINGS = 8;

const labelOf = ({ kind, name }: Subject): string => (kind === 'path' ? `path ${name}` : name);

/** Shows a page, and then another in its place. Only the chosen subject's charts are drawn. */
export class View {
  readonly element = element('main');
  private page: Page | undefined;
  private chosen = '';
  private charts: Chart[] = [];

  constructor() {
    matchMedia('(prefers-color-scheme: dark)').addEventListener(
      'change',
      () => this.page && this.show(this.page),
    );
  }

  show(page: Page): void {
    const { subjects, warnings } = (this.page = page);
    const subject =
      subjects.find((own) => labelOf(own) === this.chosen) ?? bottleneckOf(page) ?? subjects.at(0);
    const old = this.charts;
    this.charts = [];
    const grid = (specs: ChartSpec[], ...first: HTMLElement[]): HTMLElement => {
      const charts = specs.map(createChart);
      this.charts.push(...charts);
      return element(
        'div',
        { className: 'grid' },
        ...first,
        ...charts.map((chart) => chart.element),
      );
    };
    const list = (texts: readonly string[]): HTMLElement =>
      element('ul', {}, ...texts.map((text) => element('li', {}, text)));
    const more = warnings.slice(MOST_WARNINGS);
    const parts = [
      element('h1', {}, page.title),
      page.method &&
        element(
          'p',
          { className: 'note' },
          `${page.times ? 'Over time' : 'Steady state'}, by ${page.method}${page.checkMethod ? `, checked by ${page.checkMethod}` : ''}`,
        ),
      element('section', { className: 'card answer' }, list([...page.lead, ...sentencesOf(page)])),
      warnings.length > 0 &&
        element(
          'section',
          { className: 'card warnings' },
          list(warnings.slice(0, MOST_WARNINGS)),
          more.length > 0 &&
            element('details', {}, element('summary', {}, `${more.length} more`), list(more)),
        ),
      grid(page.plots.flatMap((plot) => plotChart(page, plot))),
      subject &&
        page.routes.length > 0 &&
        queuesOf(page).length > 1 &&
        createDiagram(page, this.element.clientWidth - 70, subject.name, (name) =>
          this.choose(name),
        ),
      subject && this.chooser(page, subject),
      subject &&
        grid(
          subjectCharts(page, subject),
          ...(page.times ? [] : [createTable(steadyTable(page, subject))]),
        ),
      ...page.tables.map(createTable),
    ];
    // The page keeps its height while it is rebuilt, so that it does not scroll.
    this.element.style.minHeight = `${this.element.offsetHeight}px`;
    for (const chart of old) chart.destroy();
    this.element.replaceChildren(...parts.filter((part) => typeof part === 'object'));
    for (const chart of this.charts) chart.draw();
    requestAnimationFrame(() => (this.element.style.minHeight = ''));
  }

  private choose(label: string): void {
    this.chosen = label;
    if (this.page) this.show(this.page);
  }

  private chooser(page: Page, subject: Subject): HTMLElement {
    const options = page.subjects.map((own) =>
      element('option', { value: labelOf(own), selected: own === subject }, labelOf(own)),
    );
    const select = element('select', { ariaLabel: 'Station', id: 'subject' });
    for (const option of options) select.append(option);
    select.onchange = () => {
      this.choose(select.value);
      document.getElementById('subject')?.focus();
    };
    return element(
      'div',
      { className: 'bar' },
      element('h2', {}, options.length > 1 ? select : subject.name),
      button('Download all data', () => downloadFigures(page)),
    );
  }
}
