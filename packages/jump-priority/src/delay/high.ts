import type { DelayDistribution, Schedule } from '@queuedrift/core';
import { firstPassage, GridChain, GridStepper } from '@queuedrift/core/grid';
import { HIGH_SERVICE, RATE_COUNT } from '../model/rates.js';
import { conditionsFrom, type Outlook, type Stay } from './outlook.js';
import { fitDelay } from './shapes.js';

const [LEFT, STARTED, WAITING] = [0, 1, 2];
/** What may be left of the jobs when a passage stops. */
const REMAINDER = 1e-10;

/** The delays in the high buffer, where a job waits for those ahead of it and for nothing else. */
export class HighPassages {
  private stepper: GridStepper | undefined;

  constructor(
    private readonly serviceRate: Schedule,
    private readonly outlook: Outlook,
    private readonly simd: boolean,
  ) {}

  /** @param ahead The distribution of the jobs ahead. Undefined if it is empty. */
  stayOf(ahead: readonly number[], time: number, budget: number): Stay | undefined {
    if (ahead.length === 0) return undefined;
    if (ahead.length ** 2 > budget) return this.fromMoments(ahead, time);
    const stepper = this.stepperFor(ahead.length);
    const { starts, size, rates } = stepper.chain;
    const start = new Float64Array(size);
    start.set(ahead, starts[WAITING]);
    start[starts[STARTED]] = ahead[0];
    const conditions = conditionsFrom(this.outlook, time, rates);
    const ends = firstPassage(stepper, {
      start,
      ends: WAITING,
      timed: WAITING,
      conditions,
      remainder: REMAINDER,
      budget,
    });
    return ends ? { wait: ends[STARTED], response: ends[LEFT] } : this.fromMoments(ahead, time);
  }

  private stepperFor(length: number): GridStepper {
    const known = this.stepper?.chain.lengths[WAITING] ?? 0;
    if (this.stepper && known >= length && known <= 2 * length + 8) return this.stepper;
    const last = Math.ceil(1.2 * length);
    const chain = new GridChain([1, 1, last + 1], RATE_COUNT);
    const service = { channel: HIGH_SERVICE, weight: 1, from: WAITING };
    chain.add({ ...service, to: WAITING, first: 1, last, step: -1 });
    chain.add({ ...service, to: STARTED, first: 1, last: 1, step: -1, tally: true });
    chain.add({ ...service, to: LEFT, first: 0, last: 0, step: 0 });
    return (this.stepper = new GridStepper(chain, this.simd));
  }

  /** Behind thousands of jobs: a gamma amount of work, done at the mean rate of the time that it takes. */
  private fromMoments(ahead: readonly number[], time: number): Stay {
    const { serviceRate } = this;
    const mean = ahead.reduce((sum, weight, count) => sum + weight * count, 0);
    const variance = ahead.reduce((sum, weight, count) => sum + weight * (count - mean) ** 2, 0);
    const delayOf = (work: number, none: number): DelayDistribution => {
      const duration = Math.max(
        0,
        serviceRate.timeOfIntegral(serviceRate.integral(time) + work) - time,
      );
      return fitDelay(
        { mean: duration, variance: (variance + work) * (duration / (work || 1)) ** 2 },
        none,
      );
    };
    return { wait: delayOf(mean, ahead[0]), response: delayOf(mean + 1, 0) };
  }
}
