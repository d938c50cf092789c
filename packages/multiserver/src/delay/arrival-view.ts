import {
  mixDelays,
  CountDistribution,
  type DelayDistribution,
  type Sheet,
  type StationRecord,
} from '@queuedrift/core';
import type { Coefficients } from '../coefficients/coefficients.js';
import type { Rates } from '../coefficients/rates.js';
import { joinProbability, offeredShare } from '../model/pool.js';
import type { WorkLaw } from '../service/work-law.js';
import { delaysByCount } from './by-count.js';
import { interruptedResponse, isDisturbed } from './interrupted.js';
import { Outlook } from './outlook.js';
import { steadyResponse } from './response.js';
import { Wait } from './wait.js';

/** What becomes of a job that arrives now. Shares are of all arrivals. */
interface Fate {
  readonly served: number;
  readonly immediate: number;
  readonly wait: DelayDistribution;
  readonly responses: readonly (DelayDistribution | undefined)[];
}

/** The station as an arriving job sees it: writes the figures of waits and response times. */
export class ArrivalView {
  readonly outlook: Outlook;
  private readonly found = new CountDistribution();

  /** @param mix The mix of the classes in the queue. */
  constructor(
    private readonly rates: Rates,
    private readonly coefficients: Coefficients,
    private readonly laws: readonly WorkLaw[],
    mix: Float64Array,
  ) {
    this.outlook = new Outlook(rates.pool, mix);
  }

  write(record: StationRecord, row: number, count: CountDistribution, throughput: number): void {
    const { rates } = this;
    const { targetWait, impatience } = rates.pool;
    const joined = this.find(count);
    const flow = Math.max(rates.arrival, throughput);
    const extra =
      flow > 0 ? count.expect((n) => this.coefficients.serviceExcess(n)) / (2 * flow) : 0;
    const { served, immediate, wait, responses } = this.fate(record.times[row], extra);
    const write = (sheet: Sheet, response: DelayDistribution | undefined): void => {
      sheet.setDelay('Wait', row, served > 0 ? wait : undefined);
      sheet.setDelay('Response', row, response);
      sheet.set('waitProbability', row, Math.max(0, Math.min(1, joined - immediate)));
      if (impatience > 0)
        sheet.set('abandonProbability', row, Math.max(0, Math.min(1, joined - served)));
      if (targetWait === undefined) return;
      sheet.set('serviceLevel', row, served > 0 ? Math.min(1, served * wait.cdf(targetWait)) : 0);
    };
    const shares = responses.map((_, k) => rates.arrivalShare(k));
    write(record.total, mixDelays(responses.map((response, k) => [shares[k], response])));
    if (responses.length > 1) record.byClass.forEach((sheet, k) => write(sheet, responses[k]));
  }

  /**
   * Sets `found`, and returns its sum. Arrivals that are not Poisson do not see time averages:
   * they find n as often as the process crosses from n to n + 1, less the crossings that only
   * undo its extra moves down.
   */
  private find(count: CountDistribution): number {
    const { rates, coefficients } = this;
    const { pool, arrival } = rates;
    const values = this.found.reset(count.first, count.length);
    let offered = 0;
    let joined = 0;
    let extraUp = count.values[0] * coefficients.arrivalExcess(count.first);
    for (let i = 0; i < count.length; i++) {
      const n = count.first + i;
      const extraDown =
        i + 1 < count.length ? count.values[i + 1] * coefficients.arrivalExcess(n + 1) : 0;
      const shift = arrival > 0 ? (extraUp - extraDown) / (2 * arrival) : 0;
      const plain = count.values[i] * offeredShare(pool, n);
      const joining = joinProbability(pool, n);
      values[i] = n < rates.top ? Math.max(0, plain * joining + shift) : 0;
      offered += n < rates.top ? values[i] + plain * (1 - joining) : Math.max(0, plain + shift);
      joined += values[i];
      extraUp = extraDown;
    }
    if (!(offered > 0)) return 0;
    for (let i = 0; i < count.length; i++) values[i] /= offered;
    return joined / offered;
  }

  private fate(time: number, extra: number): Fate {
    const { rates, found, outlook, laws } = this;
    const { pool, servers } = rates;
    if (pool.speeds) {
      const delays = delaysByCount(found, pool.speeds, pool.impatience, rates.serviceScv, extra);
      return { ...delays, responses: laws.map(() => delays.response) };
    }
    const stages = extra === 0 ? 0 : found.expect((n) => Math.max(0, n + 1 - servers));
    outlook.time = time;
    outlook.stage = stages > 0 ? Math.max(0.4, 1 + extra / stages) : 1;
    outlook.pace = rates.nominal > 0 && servers > 0 ? rates.perServer / rates.nominal : 1;
    outlook.fading = (1 + rates.serviceScv) / 2;
    const wait = new Wait(found, outlook);
    const responses = laws.map((law, k) => {
      const { rate } = pool.services[k];
      if (wait.served === 0 || rate.max === 0) return undefined;
      return isDisturbed(wait, law, rate, pool, time)
        ? interruptedResponse(wait, law, rate, pool, time)
        : steadyResponse(wait, law, rates.byClass[k]);
    });
    return { served: wait.served, immediate: wait.immediate, wait, responses };
  }
}
