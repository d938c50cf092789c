import type { HigherRates } from '../grid/aggregate.js';
import { sumOf, type Setup } from '../model/setup.js';
import type { Traffic } from '../model/traffic.js';
import type { HigherJobs, Snapshot } from './snapshot.js';

/**
 * Several higher classes as a waiting job meets them: their work, as a diffusion on a grid whose
 * unit is the mean work of one of their jobs present. It has the work's drift and variance, whatever
 * the mix of classes, so where nobody is pushed out the mean delay is that of M/G/1. Where jobs are,
 * it takes units for places in the buffer, which holds while the mix of those present changes little.
 */
export class HigherWork {
  private readonly unit: number;

  constructor(
    private readonly setup: Setup,
    private readonly own: number,
    overTime: readonly HigherJobs[],
  ) {
    const total = (key: 'meanWork' | 'meanCount'): number =>
      overTime.reduce((sum, jobs) => sum + jobs[key], 0);
    const units = [total('meanWork') / total('meanCount'), 1 / setup.services[own - 1].rate.max];
    this.unit = units.find((unit) => unit > 0 && unit < Infinity) ?? 1;
  }

  /** The units of work for each job beyond the first, which is one unit, that give the mean work present. */
  stretch({ layout, values, higher: { meanCount, meanWork } }: Snapshot): number {
    let pAny = 0;
    for (let line = 0, cell = 0; line < layout.lines.length; cell += layout.lengths[line++])
      if (layout.lines[line].higher > 0)
        for (let n = 0; n < layout.lengths[line]; n++) pAny += values[cell + n];
    const stretch = (meanWork / this.unit - pAny) / (meanCount - pAny);
    return stretch < Infinity ? Math.max(0, stretch) : 1;
  }

  ratesUnder({ arrivals, service }: Traffic, { carried }: HigherJobs): HigherRates {
    const { unit } = this;
    let [load, variance, speed, weight] = [0, 0, 0, 0];
    for (let k = 0; k < this.own; k++) {
      const size = 1 / this.setup.services[k].rate.max;
      const own = carried[k] * arrivals.rate[k] * size || 0;
      load += own;
      variance += own * size * (arrivals.scv[k] + service.scv[k]) || 0;
      // The server's speed is that of each class by its load, or of all alike if none arrives.
      speed += (own + 1e-9) * service.rate[k] * size || 0;
      weight += own + 1e-9;
    }
    // Jobs that are never served only pile up.
    if (load === Infinity) {
      const up = [sumOf(arrivals.rate, this.own)];
      return { busyUp: up, idleUp: up, down: [0], noise: [0] };
    }
    const drift = (load - speed / weight) / unit;
    const up = Math.max(variance / (2 * unit * unit), drift);
    return { busyUp: [up], idleUp: [load / unit], down: [up - drift], noise: [0] };
  }
}
