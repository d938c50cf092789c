import {
  QueuedriftError,
  type DecompositionRule,
  type DiffusionStation,
  type Flows,
  type Gauge,
  type Inflow,
  type Interval,
  type StationContext,
  type StationRecord,
  type Tape,
} from '@queuedrift/core';
import { Delays } from '../delay/delays.js';
import { Levels } from '../grid/levels.js';
import { Joint } from '../joint/joint.js';
import { Counts } from '../model/counts.js';
import { roomOf, type Setup } from '../model/setup.js';
import { requireStableLoads } from '../model/stability.js';
import { Traffic } from '../model/traffic.js';
import { completionOf } from './completion.js';
import { warnOfRange } from './doubts.js';
import { writeFigures, type Totals } from './figures.js';

/** A priority station: on grids while they fit, and by the papers' joint processes otherwise. */
export class PriorityStation implements DiffusionStation {
  readonly traffic: Traffic;
  readonly counts: Counts;
  readonly totals: Totals;
  private readonly levels: Levels | undefined;
  private joint: Joint | undefined;
  private readonly delays: Delays;

  constructor(
    readonly setup: Setup,
    private readonly context: StationContext,
  ) {
    const traffic = (this.traffic = new Traffic(setup));
    const counts = (this.counts = new Counts(setup.initial));
    const [arrived, served, lost] = [0, 1, 2].map(() => new Float64Array(setup.room.length));
    this.totals = { arrived, served, lost };
    this.delays = new Delays(setup, context);
    if (context.approximation === 'refined' && context.method !== 'laplace')
      this.levels = new Levels(setup, traffic, counts, context);
    else this.joint = new Joint(setup, traffic, counts, context);
  }

  advance(interval: Interval, inflow: Flows): boolean {
    const { traffic, counts, totals, levels } = this;
    const { duration } = interval;
    traffic.read(interval, inflow);
    if (!this.joint) {
      const before = counts.byClass.map(({ mean, variance }) => ({ mean, variance }));
      if (!levels?.advance(duration)) this.fallBack(before);
    }
    this.joint?.advance(duration);
    for (let k = 0; duration > 0 && k < inflow.rate.length; k++) {
      totals.arrived[k] += duration * inflow.rate[k];
      totals.served[k] += duration * counts.served[k];
      totals.lost[k] += duration * counts.lost[k];
    }
    return (this.joint ?? levels)?.isLinear ?? false;
  }

  settle(instant: Interval, inflow: Flows): void {
    const { setup, traffic, context } = this;
    requireStableLoads(setup, traffic.read(instant, inflow), context);
    if (!this.joint && !this.levels?.settle())
      this.fallBack(setup.initial.map((mean) => ({ mean, variance: 0 })));
    this.joint?.settle();
  }

  /** Each class leaves as from a server of its own, whose service is the completion time. */
  outflow(rule: DecompositionRule, served: Flows, refused: Flows): void {
    const { traffic, counts } = this;
    served.rate.set(counts.served);
    refused.rate.set(counts.lost);
    refused.scv.set(traffic.arrivals.scv);
    for (let k = 0; k < served.rate.length; k++) {
      const { mean, variance } = completionOf(traffic, counts, k);
      const stretch = Math.min(MOST_STRETCH, variance / mean ** 2 - traffic.service.scv[k]) || 0;
      served.scv[k] = rule.departure({
        utilization: Math.min(1, counts.busy[k]),
        arrivalScv: traffic.arrivals.scv[k],
        serviceScv: traffic.service.scv[k] + Math.max(0, stretch),
        servers: 1,
      });
    }
  }

  gauge(gauge: Gauge): void {
    const { counts, totals } = this;
    counts.byClass.forEach(({ mean }, k) => {
      gauge.watch(mean, mean + 0.02);
      gauge.watch(totals.lost[k], totals.lost[k] + 0.1);
    });
    gauge.watch(counts.total.at(0), 1);
  }

  observe(record: StationRecord, row: number): void {
    const { joint, traffic, counts, setup, context } = this;
    joint?.separate();
    writeFigures(this, record, row);
    warnOfRange(setup, traffic, context);
    if (joint && this.levels) {
      context.warn(
        'priority-too-large',
        'The queue outgrew the grids, so the papers\' one-dimensional method took over. It can be off by 10% or more for the lower classes. Run "queuedrift compare" to see the error.',
      );
    }
    if (record.wanted.delays)
      this.delays.note(record, row, traffic, counts, joint ? undefined : this.levels);
  }

  lookAhead(record: StationRecord, inflow: Inflow): void {
    if (record.wanted.delays) this.delays.write(record, inflow);
  }

  save(tape: Tape): void {
    tape.write(this.joint ? 1 : 0);
    (this.joint ?? this.levels)?.save(tape);
    this.counts.save(tape);
    for (const values of Object.values(this.totals)) tape.writeArray(values);
  }

  restore(tape: Tape): void {
    const { setup, traffic, counts, context } = this;
    this.joint =
      tape.read() === 1 ? (this.joint ?? new Joint(setup, traffic, counts, context)) : undefined;
    (this.joint ?? this.levels)?.restore(tape);
    counts.restore(tape);
    for (const values of Object.values(this.totals)) tape.readArray(values);
  }

  /** Hands over to the joint processes, from counts with these moments. */
  private fallBack(moments: readonly { mean: number; variance: number }[]): void {
    const { setup, traffic, counts, context } = this;
    if (context.method === 'markov') {
      throw new QueuedriftError('limit-exceeded', {
        path: context.path,
        found: `the exact chain of this queue, with room for ${roomOf(setup)} jobs, is too large`,
        remedy: 'Use a smaller capacity, or the method "simulation"',
      });
    }
    let [mean, variance] = [0, 0];
    const means = moments.map((own) => Math.round((mean += own.mean)));
    this.joint = new Joint(setup, traffic, counts, context, means);
    this.joint.spread(moments.map((own) => (variance += own.variance)));
  }
}

/** Near a higher load of 1 the completion time's scv has no bound; a finite buffer gives it one. */
const MOST_STRETCH = 10;
