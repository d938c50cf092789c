import { showValue } from '@queuedrift/core';
import type { Reading } from '../reading.js';
import { amount, counted } from '../wording.js';

/** Why a row was not used. */
export type Reason =
  'filtered' | 'outside' | 'total' | 'header' | 'comment' | 'blank' | 'unreadable';

/** Every row of data is either used or counted under one reason. Empty lines are not rows. */
export interface RowCounts {
  readonly read: number;
  readonly used: number;
  readonly leftOut: Readonly<Partial<Record<Reason, number>>>;
}

export const REASONS: Record<Reason, string> = {
  filtered: 'filtered out',
  outside: 'outside the window',
  total: 'with totals',
  header: 'repeating the header',
  comment: 'with comments',
  blank: 'with a blank time or count',
  unreadable: 'unreadable',
};

/** Past this share of unreadable rows, the file is likely misread rather than dirty. */
const MOST_UNREADABLE = 0.2;

interface Example {
  readonly line: number;
  readonly what: string;
}

export class Ledger {
  used = 0;
  private readonly leftOut: Partial<Record<Reason, number>> = {};
  private readonly examples: Partial<Record<Reason, Example>> = {};
  private remedy = '';

  leave(reason: Reason): void {
    this.leftOut[reason] = (this.leftOut[reason] ?? 0) + 1;
  }

  /** Leaves out a row that should have been usable. */
  reject(
    reason: 'blank' | 'unreadable',
    line: number,
    column: string,
    text: string,
    remedy: string,
  ): void {
    if (!this.examples[reason]) {
      this.examples[reason] = { line, what: `${column} is ${text ? showValue(text) : 'empty'}` };
      if (reason === 'unreadable' || !this.remedy) this.remedy = remedy;
    }
    this.leave(reason);
  }

  /** Warns of rejected rows, and throws if too few are left. */
  close(reading: Reading): RowCounts {
    const { used, leftOut, examples } = this;
    const read = Object.values(leftOut).reduce((sum, count) => sum + count, used);
    const { unreadable = 0, filtered = 0, outside = 0 } = leftOut;
    const first = examples.unreadable ?? examples.blank;
    if (
      first &&
      (used + outside === 0 || unreadable > Math.max(1, MOST_UNREADABLE * (read - filtered)))
    ) {
      const bad = examples.unreadable ? unreadable : (leftOut.blank ?? 0);
      const found = `${first.what}; ${amount(bad)} of ${counted(read, 'row')} cannot be read`;
      throw reading.fault(found, this.remedy, first.line);
    }
    if (used === 0) {
      const reasons = Object.entries(leftOut).map(
        ([reason, count]) => `${amount(count)} ${REASONS[reason as Reason]}`,
      );
      const option =
        outside > 0
          ? `${reading.spell('from')} and ${reading.spell('to')}`
          : reading.spell('where');
      throw reading.fault(
        `no row is left: ${reasons.join(', ')}`,
        `Check ${option} against the file`,
      );
    }
    for (const [reason, { line, what }] of Object.entries(examples) as [Reason, Example][]) {
      const rows = counted(leftOut[reason] ?? 0, 'row');
      reading.warn(
        'rows-left-out',
        `${rows} left out, ${REASONS[reason]}. The first is line ${line}, where ${what}.`,
      );
    }
    return { read, used, leftOut };
  }
}
