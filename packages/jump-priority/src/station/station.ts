import type {
  DecompositionRule,
  DiffusionStation,
  Flows,
  Gauge,
  Inflow,
  Interval,
  StationContext,
  StationRecord,
  Tape,
} from '@queuedrift/core';
import { takeCensus, type Census } from '../figures/census.js';
import { Ledger } from '../figures/ledger.js';
import { mixOf, writeFigures, type Moment } from '../figures/write.js';
import { HIGH, LOW, type Buffers } from '../model/buffers.js';
import { RATE_COUNT, readRates } from '../model/rates.js';
import { warnOfInflow, warnOfShapes } from './assumptions.js';
import type { Solver } from './solver.js';
import { requireStable } from './stability.js';

/** A way to the delays. */
export interface Delays {
  observe(record: StationRecord, row: number, rates: Float64Array, moment: Moment): void;
  lookAhead?(record: StationRecord, inflow: Inflow): void;
}

/** An interval counts as exact while the jumped share, all that is not exact, moves less than this. */
const STILL = 1e-4;
/** Losses are gauged relative to their size, down to this share of the arrivals. */
const LEAST_LOSS = 1e-6;

export class JumpStation implements DiffusionStation {
  private readonly rates = new Float64Array(RATE_COUNT);
  private readonly ledger = new Ledger();
  private known: Census | undefined;

  constructor(
    private readonly buffers: Buffers,
    private readonly context: StationContext,
    private readonly solver: Solver,
    private readonly delays: Delays,
  ) {
    warnOfShapes(buffers, context);
  }

  advance(interval: Interval, inflow: Flows): boolean {
    const { buffers, ledger, rates } = this;
    this.read(interval, inflow);
    if (interval.duration === 0) {
      ledger.stand(rates, this.census);
      return true;
    }
    const [share, before] = [ledger.jumpedShare, this.census.count[HIGH]];
    const means = takeCensus(buffers, this.solver.advance(rates, interval.duration));
    this.known = undefined;
    ledger.pass(rates, means, interval.duration, before, this.census.count[HIGH]);
    return Math.abs(ledger.jumpedShare - share) < STILL;
  }

  settle(instant: Interval, inflow: Flows): void {
    this.read(instant, inflow);
    requireStable(this.buffers, this.rates, this.context);
    this.solver.settle(this.rates);
    this.known = undefined;
    this.ledger.settle(this.rates, this.census);
  }

  outflow(rule: DecompositionRule, served: Flows, refused: Flows): void {
    const { rates } = this.ledger;
    const { busy } = this.census;
    const utilization = Math.min(1, busy[HIGH] + busy[LOW]);
    const scv = rule.departure({ utilization, arrivalScv: 1, serviceScv: 1, servers: 1 });
    served.rate.set(rates.served);
    served.scv.set(mixOf(rates.served).map((share) => rule.split(scv, share)));
    refused.rate.set(rates.lost);
    refused.scv.fill(1);
  }

  gauge(gauge: Gauge): void {
    const { count, lost } = this.census;
    const { jumpedShare, sums } = this.ledger;
    for (const k of [HIGH, LOW]) {
      gauge.watch(count[k], 0.1 + count[k]);
      gauge.watch(lost[k], 10 * (LEAST_LOSS + lost[k]));
      gauge.watch(sums.lost[k], 10 * (LEAST_LOSS * (1 + sums.arrived[k]) + sums.lost[k]));
    }
    gauge.watch(jumpedShare, 1);
  }

  observe(record: StationRecord, row: number): void {
    const moment = { population: this.solver.population, census: this.census, ledger: this.ledger };
    writeFigures(record, row, this.buffers, moment);
    this.delays.observe(record, row, this.rates, moment);
  }

  lookAhead(record: StationRecord, inflow: Inflow): void {
    this.delays.lookAhead?.(record, inflow);
  }

  save(tape: Tape): void {
    this.solver.save(tape);
    this.ledger.save(tape);
  }

  restore(tape: Tape): void {
    this.solver.restore(tape);
    this.ledger.restore(tape);
    this.known = undefined;
  }

  private get census(): Census {
    return (this.known ??= takeCensus(this.buffers, this.solver.population));
  }

  private read(interval: Interval, inflow: Flows): void {
    warnOfInflow(inflow, this.context);
    readRates(this.buffers, interval, inflow, this.rates);
  }
}
