import {
  QueuedriftError,
  showValue,
  suggest,
  type CountDistribution,
  type Diffusion,
} from '@queuedrift/core';
import type { Approximation } from './approximation.js';
import type { Coefficients } from './coefficients.js';
import { gelenbeDiffusion } from './gelenbe.js';
import type { Rates } from './rates.js';

const APPROXIMATIONS: Readonly<Record<string, Approximation>> = { gelenbe: {} };

/** The coefficients of a paper, which depend on the rates alone. */
export class PublishedCoefficients implements Coefficients {
  readonly followsState = false;
  readonly burstLoss: Float64Array;
  private readonly approximation: Approximation;

  constructor(
    private readonly rates: Rates,
    name: string,
  ) {
    this.burstLoss = new Float64Array(rates.byClass.length);
    this.approximation = APPROXIMATIONS[name];
    if (Object.hasOwn(APPROXIMATIONS, name)) return;
    throw new QueuedriftError('unsupported', {
      path: ['solver', 'approximation'],
      found: `a multiserver station has no approximation ${showValue(name)}`,
      remedy: suggest(name, ['refined', ...Object.keys(APPROXIMATIONS)]),
    });
  }

  describe(): Diffusion {
    return this.approximation.describe?.(this.rates) ?? gelenbeDiffusion(this.rates);
  }

  steady(): CountDistribution | undefined {
    return this.approximation.steady?.(this.rates);
  }

  arrivalExcess(): number {
    return 0;
  }

  serviceExcess(count: number): number {
    const { rates } = this;
    return count < rates.servers ? 0 : rates.serving(count) * (rates.serviceScv - 1);
  }
}
