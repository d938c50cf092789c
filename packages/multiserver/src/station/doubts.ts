import type { StationContext, StationRecord } from '@queuedrift/core';
import { MOST_CHANGES } from '../delay/outlook.js';
import type { PoolState } from './state.js';

/** Warns where the figures were measured to go wrong. */
export class Doubts {
  constructor(
    private readonly state: PoolState,
    private readonly context: StationContext,
  ) {}

  review(record: StationRecord, row: number, averaged: boolean): void {
    if (!averaged) return;
    this.context.warn(
      'long-wait',
      `Some waits outlast ${MOST_CHANGES} changes of staffing or service rate. Past those, the delays use the schedules' means.`,
    );
  }
}
