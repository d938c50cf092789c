import { NO_ROW } from './clock.js';

/** How a visit ends. Flows are kept in this order, after the arrivals. */
export const SERVED = 1;
export const LOST = 2;
export const ABANDONED = 3;
export type Outcome = typeof SERVED | typeof LOST | typeof ABANDONED;

/** A job's stay in something that is measured: a station, a region or a path. */
export class Visit {
  /** The report row that its delay counts towards. */
  row: number = NO_ROW;
  since = 0;
  /** What the job had waited elsewhere when the visit began. */
  waitedBefore = 0;
  reportedAs = 0;
  countedAs = 0;
}
