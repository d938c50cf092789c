export const NO_ROW = -1;

/** The time, and what is being measured at it. */
export class Clock {
  now = 0;
  /** The report row that events count towards. */
  row: number = NO_ROW;
  /** True while counts are averaged over time, not read at the report times. */
  averaging = false;
  /** Visits whose delay is wanted and not yet known. */
  followed = 0;

  reset(): void {
    this.now = this.followed = 0;
    this.row = NO_ROW;
    this.averaging = false;
  }
}
