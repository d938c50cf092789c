import type { Path } from '@queuedrift/core';
import type { Measurement } from '../estimate/result.js';
import type { Batch } from '../measure/fields.js';

/** What a pilot run found out. It is plain data, so that every thread works to the same plan. */
export interface Plan {
  /** The events that one replication, or one batch in steady state, is expected to take. */
  readonly cost: number;
  /** The replications or batches of one task. */
  readonly perTask: number;
  /** How many to run if the caller does not say. */
  readonly usual: number;
  /** In steady state: the events to discard, and the length of a batch. */
  readonly warmUp?: number;
  readonly batchLength?: number;
  /** True if the pilot met jobs that never leave. */
  readonly stuck?: boolean;
  /** A station that had not forgotten its start when the pilot ran out of events. */
  readonly unsettled?: Path;
}

export interface TaskResult {
  readonly batches: readonly Batch[];
  readonly events: number;
}

/** A way to get independent batches out of an engine. */
export interface Design extends Measurement {
  pilot(): Plan;
  run(plan: Plan, replications: number): TaskResult;
}

/** The events of a simulation whose size the caller left open: a few seconds. */
export const USUAL_EVENTS = 2e7;
/** The events of one task, so that progress shows and an abort is soon heard. */
export const TASK_EVENTS = 1e6;
