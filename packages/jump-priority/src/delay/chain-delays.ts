import {
  DELAY_LEVELS,
  mixDelays,
  type DelayDistribution,
  type Inflow,
  type StationContext,
  type StationRecord,
  type Wanted,
} from '@queuedrift/core';
import type { Census } from '../figures/census.js';
import { writeMeanResponses } from '../figures/little.js';
import { mixOf, type Moment } from '../figures/write.js';
import { HIGH, LOW, type Buffers } from '../model/buffers.js';
import type { Delays } from '../station/station.js';
import type { Arrival } from './backward.js';
import { HighPassages } from './high.js';
import { lowStays, MOST_WORK, warnOfMissingDelays } from './low.js';
import { outlookOf, steadyOutlook, type Outlook, type Stay } from './outlook.js';
import { Snapshot } from './snapshot.js';

/** The most states kept, over all report times. */
const MOST_KEPT = 2e7;

interface Observation extends Arrival {
  readonly row: number;
  readonly census: Census;
  readonly mix: readonly number[];
}

/** The probability that may be cut off a tail: little beside the highest percentile wanted. */
function negligibleFor({ percentiles, delayDistribution }: Wanted): number {
  const highest = Math.max(
    ...percentiles.map((p) => p / 100),
    ...(delayDistribution ? DELAY_LEVELS : []),
  );
  return Math.min(1e-5, (1 - highest) / 100);
}

/** The delays of the exact chain, for the jobs that arrive at each report time, by the class that they arrive as. */
export class ChainDelays implements Delays {
  private observations: Observation[] = [];
  private kept = 0;

  constructor(
    private readonly buffers: Buffers,
    private readonly context: StationContext,
  ) {}

  observe(record: StationRecord, row: number, rates: Float64Array, moment: Moment): void {
    if (!record.wanted.delays) return;
    if (this.kept > MOST_KEPT) return warnOfMissingDelays(this.context);
    const snapshot = new Snapshot(this.buffers, moment, negligibleFor(record.wanted));
    const { census, ledger } = moment;
    const observation = {
      row,
      time: record.times[row],
      snapshot,
      census,
      mix: mixOf(ledger.rates.arrived),
    };
    if (record.steady) {
      this.write(record, [observation], steadyOutlook(rates));
      return writeMeanResponses(record, rates, census);
    }
    this.kept += snapshot.size + snapshot.highAhead[HIGH].length;
    this.observations.push(observation);
  }

  lookAhead(record: StationRecord, inflow: Inflow): void {
    if (this.observations.length > 0)
      this.write(record, this.observations, outlookOf(this.buffers, inflow));
    this.observations = [];
  }

  private write(
    record: StationRecord,
    observations: readonly Observation[],
    outlook: Outlook,
  ): void {
    const { buffers, context } = this;
    const highs = new HighPassages(
      buffers.services[HIGH].rate,
      outlook,
      context.model.solver.simd ?? true,
    );
    const lowStay = lowStays(buffers, context, outlook, observations, negligibleFor(record.wanted));
    const budget = MOST_WORK / Math.min(observations.length, 1000);
    observations.forEach(({ row, time, snapshot, census, mix }, i) => {
      // By the way in: as the high class, by a jump, and into the low buffer.
      const stays = [
        ...snapshot.highAhead.map((ahead) => highs.stayOf(ahead, time, budget)),
        lowStay(i),
      ];
      const chances = [census.joins[HIGH], census.jumps, census.joins[LOW]];
      const delayOf = (kind: keyof Stay, ...weights: number[]): DelayDistribution | undefined =>
        mixDelays(stays.map((stay, way) => [chances[way] * weights[way], stay?.[kind]]));
      const sheets = [
        [record.byClass[HIGH], 1, 0],
        [record.byClass[LOW], 0, 1],
        [record.total, mix[HIGH], mix[LOW]],
      ] as const;
      for (const [sheet, high, low] of sheets) {
        sheet.setDelay('Wait', row, delayOf('wait', high, low, low));
        sheet.setDelay('Response', row, delayOf('response', high, low, low));
      }
      record.byClass[HIGH].set(
        'meanTimeInBuffer',
        row,
        delayOf('response', mix[HIGH], mix[LOW], 0)?.mean ?? NaN,
      );
      record.byClass[LOW].set('meanTimeInBuffer', row, stays[2]?.response.mean ?? NaN);
    });
  }
}
