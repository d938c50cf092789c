import type { DecompositionRule, Flows } from '@queuedrift/core';

/** The streams of one class that merge at a station. The first is that of the sources. */
export class Intake {
  readonly rates: number[] = [0];
  readonly scvs: number[] = [1];

  addSlot(): number {
    this.scvs.push(1);
    return this.rates.push(0) - 1;
  }

  merge(rule: DecompositionRule, external: Flows, jobClass: number, into: Flows): void {
    const { rates, scvs } = this;
    let total = (rates[0] = external.rate[jobClass]);
    scvs[0] = external.scv[jobClass];
    for (let i = 1; i < rates.length; i++) total += rates[i];
    into.rate[jobClass] = total;
    into.scv[jobClass] = total > 0 && rates.length > 1 ? rule.merge(rates, scvs) : scvs[0];
  }
}
