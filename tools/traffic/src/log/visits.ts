import { showValue } from '@queuedrift/core';
import { isMissing } from '../cells/kind.js';
import type { Reading } from '../reading.js';
import { cellOf, type Column } from '../table/table.js';
import { amount, counted } from '../wording.js';
import type { Plan } from './plan.js';

/** What became of the arrivals: their service, their waits, and who gave up. */
export class Visits {
  /** The sum of all waits, whether they ended in service or not. */
  waited = 0;
  /** Those who gave up after waiting. */
  abandoned = 0;
  private leftAtOnce = 0;
  private unserved = 0;
  private unknownWaits = 0;
  private unreadable = 0;
  private example = '';

  constructor(private readonly plan: Plan) {}

  /**
   * The row's service time, or NaN. `arrival` is the time just read; an end before it is `wrap`
   * later, as when a call passes midnight.
   */
  add(cells: readonly string[], line: number, arrival: number, wrap: number): number {
    const { service, wait, abandoned, end, time, columns } = this.plan;
    const gaveUp = abandoned?.(cells, line) ?? false;
    const waited = wait ? this.known(wait.read(cells, line), wait.column, cells, line) : 0;
    if (Number.isNaN(waited)) this.unknownWaits++;
    else this.waited += waited;
    if (gaveUp && waited > 0) this.abandoned++;
    else if (gaveUp && wait && waited === 0) this.leftAtOnce++;
    if (gaveUp) return NaN;
    let served: number;
    if (service) served = this.known(service.read(cells, line), service.column, cells, line);
    else if (end && time && columns.end) {
      end.base ??= time.base;
      let stay = end.read(cells, line) - (end.offset ?? 0) - (arrival - (time.offset ?? 0));
      if (stay < 0 && wrap > 0) stay -= wrap * Math.floor(stay / wrap);
      const given = isMissing(cellOf(cells, columns.end))
        ? undefined
        : stay >= waited
          ? stay - waited
          : NaN;
      served = this.known(given, columns.end, cells, line);
    } else return NaN;
    if (served > 0) return served;
    this.unserved++;
    return NaN;
  }

  private known(
    value: number | undefined,
    column: Column,
    cells: readonly string[],
    line: number,
  ): number {
    if (Number.isNaN(value) && this.unreadable++ === 0)
      this.example = `line ${line}, where ${column.name} is ${showValue(cellOf(cells, column))}`;
    return value ?? NaN;
  }

  report(reading: Reading): void {
    const { unserved, leftAtOnce, unknownWaits, unreadable } = this;
    if (unserved > 0)
      reading.assume(
        `No service time, or 0, in ${counted(unserved, 'row')}: they count as arrivals, and not towards the mean.`,
      );
    if (leftAtOnce > 0)
      reading.assume(
        `${amount(leftAtOnce)} gave up without waiting: they count as arrivals, and not towards patience.`,
      );
    if (unknownWaits > 0)
      reading.assume(
        `No wait in ${counted(unknownWaits, 'row')}: they do not count towards patience.`,
      );
    if (unreadable > 0)
      reading.warn(
        'unreadable-durations',
        `${counted(unreadable, 'duration')} left out, negative or unreadable. The first is on ${this.example}.`,
      );
  }
}
