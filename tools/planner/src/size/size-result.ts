import type { ModelInput, Result, Warning } from '@queuedrift/core';
import type { Dial, Direction } from './dial.js';
import type { GoalOutcome } from './outcome.js';

/** One constant value that the search tried. */
export interface SizeProbe {
  readonly value: number;
  readonly met: boolean;
  /** By goal. */
  readonly achieved: readonly (number | null)[];
  /** Why it could not be solved, if so. */
  readonly error?: string;
}

export interface SizePeriod {
  readonly start: number;
  readonly end: number;
  readonly value: number;
  /** By goal: the worst within the period. */
  readonly achieved: readonly (number | null)[];
}

export interface SizeResult {
  readonly version: 1;
  readonly vary: string;
  readonly kind: Dial['kind'];
  readonly direction: Direction;
  readonly reached: boolean;
  /** The answer: a number, or with `every` a schedule. Null if no value meets the goals. */
  readonly value: number | { readonly steps: readonly (readonly [number, number])[] } | null;
  /** If no value meets the goals: the one that came closest. */
  readonly best?: number;
  /** At the answer, or at `best`. */
  readonly goals: readonly GoalOutcome[];
  /** With `every`. */
  readonly periods?: readonly SizePeriod[];
  /** With `every`: the one value that would do for the whole horizon. */
  readonly constant?: number;
  /** In rising order of value. */
  readonly probes: readonly SizeProbe[];
  readonly solves: number;
  readonly warnings: readonly Warning[];
  /** The model with the answer, or `best`, in place, and the last solve: of that model. */
  readonly model: ModelInput;
  readonly result: Result;
}
