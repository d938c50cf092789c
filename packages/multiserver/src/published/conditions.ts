/** What the published approximations know of a station over one interval. */
export interface Conditions {
  /** The rate of those who join at this count. */
  arrivalRateAt(count: number): number;
  readonly arrivalScv: number;
  /** Completions and abandonments together. */
  departureRate(count: number): number;
  /** Completions alone, where some jobs abandon. */
  completionRate?(count: number): number;
  readonly serviceScv: number;
  /** The highest count; Infinity for no limit. */
  readonly capacity: number;
  /** From this count up no rate depends on the count; Infinity if there is none. */
  readonly uniformFrom: number;
}
