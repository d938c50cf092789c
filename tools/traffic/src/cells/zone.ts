import { IANAZone } from 'luxon';
import type { Reading } from '../reading.js';
import { DAY } from './date.js';

/** Clocks change on a multiple of this many seconds. */
const QUARTER_HOUR = 900;

/** A place's clock. Times are in seconds since 1970; `wall` is the time as the clock shows it. */
export class Zone {
  private readonly zone: IANAZone;
  private readonly offsets = new Map<number, number>();
  private previous = NaN;
  private previousLine = 0;

  constructor(
    name: string,
    private readonly reading: Reading,
  ) {
    this.zone = IANAZone.create(name);
    if (!this.zone.isValid)
      throw reading.badOption('zone', 'Give a name such as Europe/Oslo, America/New_York or UTC');
  }

  offsetAt(instant: number): number {
    const day = Math.floor(instant / DAY) * DAY;
    const atStart = this.lookUp(day);
    if (atStart === this.lookUp(day + DAY)) return atStart;
    return this.lookUp(Math.floor(instant / QUARTER_HOUR) * QUARTER_HOUR);
  }

  /** The offsets under which the clock shows `wall`: none in a skipped hour, two in a repeated one. */
  offsetsOf(wall: number): number[] {
    const [before, after] = [this.offsetAt(wall - DAY), this.offsetAt(wall + DAY)];
    if (before === after) return [before];
    return [before, after].filter((offset) => this.offsetAt(wall - offset) === offset);
  }

  /** The offset of a row. In a repeated hour, rows are in the second once the clock has gone back. */
  offsetOfRow(wall: number, line: number): number {
    if (line <= this.previousLine) this.previous = NaN;
    const [first = NaN, second] = this.offsetsOf(wall);
    let offset = first;
    if (second !== undefined) {
      this.reading.assume(
        'In the hour that the clock repeats, the order of the rows tells which is which.',
      );
      const behind = this.previous - (wall - first);
      if (behind > (first - second) / 4 && behind < 2 * (first - second)) offset = second;
    }
    this.previous = wall - offset;
    this.previousLine = line;
    return offset;
  }

  private lookUp(instant: number): number {
    let offset = this.offsets.get(instant);
    if (offset === undefined)
      this.offsets.set(instant, (offset = 60 * this.zone.offset(1000 * instant)));
    return offset;
  }
}
