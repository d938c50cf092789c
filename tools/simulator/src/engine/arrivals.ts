import { QueuedriftError, type Replay, type Source } from '@queuedrift/core';
import { firstGapSampler, sampler, type Sampler } from '../random/samplers.js';
import type { Sleeper } from './calendar.js';
import type { Engine } from './engine.js';
import { NOT_LOGGED } from './job.js';
import type { Link } from './links.js';

export interface Arrivals extends Sleeper {
  reset(): void;
}

/**
 * A stationary renewal process run on the clock of the cumulative rate. Drawing each gap at the
 * rate of the moment instead would miss the arrivals that follow a rise in the rate.
 */
export class RenewalArrivals implements Arrivals {
  private readonly firstGap: Sampler;
  private readonly gap: Sampler;
  private cumulative = 0;
  /** The stretch of constant rate that the last arrival fell in, and the cumulative rate at its ends. */
  private readonly flat = { rate: 0, time: 0, from: 0, to: 0 };

  constructor(
    private readonly engine: Engine,
    private readonly source: Source,
    private readonly link: Link,
  ) {
    this.firstGap = firstGapSampler(source.shape, engine.generator);
    this.gap = sampler(source.shape, engine.generator);
  }

  reset(): void {
    if (this.source.rate.max === 0) return;
    this.cumulative = this.firstGap();
    this.flat.to = 0;
    this.setTimer();
  }

  wake(): void {
    this.cumulative += this.gap();
    this.setTimer();
    this.engine.bringIn(this.link, NOT_LOGGED);
  }

  private setTimer(): void {
    const { cumulative, flat } = this;
    const time =
      cumulative < flat.to ? flat.time + (cumulative - flat.from) / flat.rate : this.findTime();
    this.engine.calendar.set(time, this, 0, undefined);
  }

  private findTime(): number {
    const { cumulative, flat } = this;
    const { rate } = this.source;
    const time = rate.timeOfIntegral(cumulative);
    if (time === Infinity || !rate.isFlat(time)) return time;
    flat.rate = rate.at(time);
    flat.time = time;
    flat.from = cumulative;
    flat.to = flat.rate > 0 ? cumulative + flat.rate * (rate.nextBreak(time) - time) : 0;
    return time;
  }
}

/** The arrivals of a log, the same in every replication. */
export class LoggedArrivals implements Arrivals {
  private readonly order: Uint32Array;
  private next = 0;

  constructor(
    private readonly engine: Engine,
    source: Source,
    private readonly log: Replay,
    private readonly link: Link,
  ) {
    const { times, work } = log;
    if (work && work.length !== times.length) {
      throw new QueuedriftError('invalid-model', {
        path: [...source.path, 'replay', 'work'],
        found: `there are ${work.length} amounts of work for ${times.length} times`,
        remedy: 'Give one for each, or leave work out',
      });
    }
    this.order = Uint32Array.from(times, (_, i) => i);
    if (times.some((time, i) => time < times[i - 1]))
      this.order.sort((a, b) => times[a] - times[b] || a - b);
  }

  reset(): void {
    this.next = 0;
    this.setTimer();
  }

  wake(): void {
    const entry = this.order[this.next++];
    this.setTimer();
    this.engine.bringIn(this.link, this.log.work?.[entry] ?? NOT_LOGGED);
  }

  private setTimer(): void {
    if (this.next === this.order.length) return;
    this.engine.calendar.set(this.log.times[this.order[this.next]], this, 0, undefined);
  }
}
