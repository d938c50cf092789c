import type { Path } from './error.js';

/** Travels with a result: the answer stands, but there is a reason to doubt it. */
export interface Warning {
  /** Stable, for programs: `high-variability`. */
  readonly code: string;
  readonly path: Path;
  /** What is in doubt and what to do about it. */
  readonly message: string;
}
