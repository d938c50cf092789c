import type { CountDistribution, Diffusion, StationContext } from '@queuedrift/core';
import { createPublished, type Conditions, type Published } from '../published/index.js';
import type { Coefficients } from './coefficients.js';
import type { Rates } from './rates.js';

/** The coefficients of a paper, which depend on the rates alone. */
export class PublishedCoefficients implements Coefficients {
  readonly followsState = false;
  readonly burstLoss: Float64Array;
  private readonly published: Published;

  constructor(
    private readonly rates: Rates,
    context: StationContext,
  ) {
    this.burstLoss = new Float64Array(rates.byClass.length);
    this.published = createPublished(context);
  }

  describe(): Diffusion {
    return this.published.describe(this.conditions());
  }

  steady(): CountDistribution | undefined {
    return this.published.steady(this.conditions());
  }

  arrivalExcess(): number {
    return 0;
  }

  serviceExcess(count: number): number {
    const { rates } = this;
    return count < rates.servers ? 0 : rates.serving(count) * (rates.serviceScv - 1);
  }

  private conditions(): Conditions {
    const { rates } = this;
    return {
      arrivalRateAt: (count) => rates.arrival * rates.willing(count),
      arrivalScv: rates.inflow.totalScv,
      departureRate: (count) => rates.leaving(count),
      completionRate: (count) => rates.serving(count),
      serviceScv: rates.serviceScv,
      capacity: rates.top,
      uniformFrom: rates.uniformFrom ?? Infinity,
    };
  }
}
