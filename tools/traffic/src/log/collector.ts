import { DAY } from '../cells/date.js';
import { cleanCell, isMissing } from '../cells/kind.js';
import type { Reading } from '../reading.js';
import { cellOf, isBlank, type Column, type Table } from '../table/table.js';
import { Ledger } from './ledger.js';
import { Moments } from './moments.js';
import type { Plan } from './plan.js';
import { Streams } from './streams.js';
import { Visits } from './visits.js';

const TOTAL =
  /^((grand|sub) ?-?)?(total(s|t|e|es)?|sum(me|a|ma)?|gesamt\w*|average|mean|итого|合计|合計)(:|\s.*)?$/i;

/** The earliest or the latest row. */
export interface Extreme {
  time: number;
  offset?: number;
}

/** Takes one pass over the rows. Times are instants, or the clock's own where days are folded. */
export class Collector {
  readonly ledger = new Ledger();
  readonly streams: Streams;
  readonly visits: Visits;
  readonly first: Extreme = { time: Infinity };
  readonly last: Extreme = { time: -Infinity };
  readonly service = new Moments();
  private position = 0;
  private readonly onWallClock: boolean;

  constructor(
    private readonly table: Table,
    private readonly plan: Plan,
    private readonly reading: Reading,
  ) {
    this.streams = new Streams(plan.count !== undefined, plan.interval, reading);
    this.visits = new Visits(plan);
    this.onWallClock = reading.options.fold !== undefined;
  }

  readonly visit = (cells: readonly string[], line: number): void => {
    const { plan, table, ledger, first, last } = this;
    const { time: clock, columns } = plan;
    if (cells[0] === undefined || (cells[0].trim().length < 8 && isBlank(cells))) return;
    const width = table.columns.length;
    if (cells.length > width ? !isBlank(cells.slice(width)) : table.shifts && cells.length < width)
      return this.refuse(cells, line);
    const wall = clock ? clock.read(cells, line) : this.position * (plan.interval ?? 1);
    if (Number.isNaN(wall)) return this.refuse(cells, line, columns.time);
    const count =
      columns.count && plan.count ? plan.count.read(cellOf(cells, columns.count), line) : 1;
    if (count >= 0 || clock || !this.asideOf(cells)) this.position++;
    if (!clock && cells.length > 1 && this.asideOf(cells)) return this.refuse(cells, line);
    for (const condition of plan.conditions)
      if (!condition(cells, line)) return ledger.leave('filtered');
    const offset = clock?.offset;
    if (!plan.window.has(wall + (clock?.base ?? 0), offset)) return ledger.leave('outside');
    if (!(count >= 0 && count < 1e18)) return this.refuse(cells, line, columns.count);
    if (ledger.used > 0 && (offset === undefined) !== (first.offset === undefined)) {
      const remedy = `Say which clock those without one follow, as in ${this.reading.spell('zone', 'Europe/Oslo')}`;
      throw this.reading.fault(
        'some times have an offset from UTC and some have none',
        remedy,
        line,
      );
    }
    const time = this.onWallClock ? wall : wall - (offset ?? 0);
    if (time < first.time) Object.assign(first, { time, offset });
    if (time > last.time) {
      last.time = time;
      last.offset = offset;
    }
    const stream = this.streams.of(
      columns.class ? cellOf(cells, columns.class) || 'unnamed' : '',
      line,
    );
    const service = this.visits.add(
      cells,
      line,
      wall,
      clock?.clock === 'daily' || columns.date ? DAY : 0,
    );
    if (service > 0) {
      stream.service.add(service, count);
      this.service.add(service, count);
    }
    this.streams.add(stream, time, count, service, last.time - first.time);
    ledger.used++;
  };

  /** Why this row is no data at all, if it is none. */
  private asideOf(cells: readonly string[]): 'comment' | 'total' | 'header' | undefined {
    const cleaned = cells.map(cleanCell);
    if (/^(#(\s|$)|\/\/|[-=+ ]{4,}$)/.test(cleaned[0])) return 'comment';
    if (cleaned.some((cell) => TOTAL.test(cell)) && !this.repeatsHeader(cleaned)) return 'total';
    return this.repeatsHeader(cleaned) ? 'header' : undefined;
  }

  private repeatsHeader(cells: readonly string[]): boolean {
    return this.table.header?.every((name, i) => name === cells[i]) ?? false;
  }

  /** Counts a row whose cell in `column` cannot be read, or whose number of cells is wrong. */
  private refuse(cells: readonly string[], line: number, column?: Column): void {
    const { ledger, reading, table, plan } = this;
    const aside = this.asideOf(cells);
    if (aside) return ledger.leave(aside);
    if (!column) {
      const remedy = `Put quotes round cells that hold the delimiter, or name it with ${reading.spell('delimiter')}`;
      const what = `the row, of ${cells.length} cells for ${table.columns.length} columns,`;
      return ledger.reject('unreadable', line, what, cells.join(' | '), remedy);
    }
    const isTime = column === plan.columns.time;
    const parts = isTime && plan.columns.date ? [plan.columns.date, column] : [column];
    const texts = parts.map((part) => cellOf(cells, part));
    const remedy = isTime
      ? `Check ${reading.spell('time')}, ${reading.spell('dateOrder')} and ${reading.spell('zone')}, or give the spelling, as in ${reading.spell('timeFormat', "'dd-MM-yyyy HH.mm'")}`
      : `Counts are numbers from 0: check ${reading.spell('count')} and ${reading.spell('decimal')}`;
    const name = parts.map((part) => part.name).join(' with ');
    ledger.reject(
      texts.some(isMissing) ? 'blank' : 'unreadable',
      line,
      name,
      texts.join(' '),
      remedy,
    );
  }
}
