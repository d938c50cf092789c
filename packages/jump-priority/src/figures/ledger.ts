import type { Restorable, Tape } from '@queuedrift/core';
import { HIGH, LOW } from '../model/buffers.js';
import { HIGH_ARRIVAL, HIGH_SERVICE, LOW_ARRIVAL, LOW_SERVICE } from '../model/rates.js';
import type { Census } from './census.js';

/** Jobs by the class that they arrived as: rates, or numbers since time 0. */
export class Account {
  readonly arrived = new Float64Array(2);
  readonly served = new Float64Array(2);
  readonly lost = new Float64Array(2);
}

/**
 * The station's flows. The chain does not say which jobs in the high buffer have jumped, so their
 * share of it is followed as in a stirred tank. That only divides the throughput between the
 * classes while the traffic's mix changes: it conserves each class, and is exact in steady state.
 */
export class Ledger implements Restorable {
  /** The means over the last interval. */
  readonly rates = new Account();
  readonly sums = new Account();
  jumpRate = 0;
  /** The share of the high buffer's jobs that are of the low class. */
  jumpedShare = 0;

  /** Books a moment. */
  stand(rates: Float64Array, { lost, jumps, busy }: Census): void {
    const { arrived, served, lost: refused } = this.rates;
    const fromHigh = rates[HIGH_SERVICE] * busy[HIGH];
    arrived[HIGH] = rates[HIGH_ARRIVAL];
    arrived[LOW] = rates[LOW_ARRIVAL];
    for (const k of [HIGH, LOW]) refused[k] = arrived[k] * lost[k];
    served[HIGH] = fromHigh * (1 - this.jumpedShare);
    served[LOW] = fromHigh * this.jumpedShare + rates[LOW_SERVICE] * busy[LOW];
    this.jumpRate = arrived[LOW] * jumps;
  }

  settle(rates: Float64Array, census: Census): void {
    this.stir(rates, census, Infinity);
    this.stand(rates, census);
  }

  /** Books an interval from its time averages, and the mean high count at its two ends. */
  pass(rates: Float64Array, census: Census, duration: number, before: number, after: number): void {
    const jumpedBefore = this.jumpedShare * before;
    this.stir(rates, census, duration);
    this.stand(rates, census);
    const fromHigh = rates[HIGH_SERVICE] * census.busy[HIGH];
    const leaving = this.jumpRate + (jumpedBefore - this.jumpedShare * after) / duration;
    const jumpedOut = Math.min(fromHigh, Math.max(0, leaving));
    if (jumpedOut !== leaving && after > 0)
      this.jumpedShare = Math.min(
        1,
        Math.max(0, this.jumpedShare + ((leaving - jumpedOut) * duration) / after),
      );
    this.rates.served[HIGH] = fromHigh - jumpedOut;
    this.rates.served[LOW] = jumpedOut + rates[LOW_SERVICE] * census.busy[LOW];
    for (const key of ['arrived', 'served', 'lost'] as const)
      for (const k of [HIGH, LOW]) this.sums[key][k] += duration * this.rates[key][k];
  }

  save(tape: Tape): void {
    tape.writeArray([this.jumpedShare, this.jumpRate]);
    for (const { arrived, served, lost } of [this.rates, this.sums])
      for (const pair of [arrived, served, lost]) tape.writeArray(pair);
  }

  restore(tape: Tape): void {
    this.jumpedShare = tape.read();
    this.jumpRate = tape.read();
    for (const { arrived, served, lost } of [this.rates, this.sums])
      for (const pair of [arrived, served, lost]) tape.readArray(pair);
  }

  private stir(rates: Float64Array, { joins, jumps, count }: Census, duration: number): void {
    const jumping = rates[LOW_ARRIVAL] * jumps;
    const entering = rates[HIGH_ARRIVAL] * joins[HIGH] + jumping;
    if (entering === 0) return;
    const renewed = -Math.expm1((-entering * duration) / count[HIGH]);
    this.jumpedShare += renewed * (jumping / entering - this.jumpedShare);
  }
}
