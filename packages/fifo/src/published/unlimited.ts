import {
  CountDistribution,
  geometricCount,
  overloadError,
  type ServerConditions,
  type SingleServerOptions,
} from '@queuedrift/core';
import { gelenbeVariance } from './barriers.js';

function stableLoad({ arrivalRate, serviceRate }: ServerConditions): number {
  if (arrivalRate === 0) return 0;
  if (arrivalRate >= serviceRate) throw overloadError();
  return arrivalRate / serviceRate;
}

/** Yu's method A (1977, (3.1)): a reflecting barrier, with the mass at 0 set to 1 − load. */
export const kobayashi: SingleServerOptions = {
  steady(c) {
    const load = stableLoad(c);
    if (load === 0) return CountDistribution.certain(0);
    const slope = (2 * (c.arrivalRate - c.serviceRate)) / gelenbeVariance(c);
    return geometricCount(slope, Infinity, () => 1 / load - 1);
  },
};

/** Kingman's upper bound on the mean count (Yu 1977, (3.5)). It bounds nothing but means. */
export const kingman: SingleServerOptions = {
  steady(c) {
    const load = stableLoad(c);
    const count = new CountDistribution();
    count.reset(0, 2).set([1 - load, load]);
    count.mean = load && load + (c.arrivalScv + c.serviceScv * load ** 2) / (2 * (1 - load));
    return count;
  },
  observe(_, { total, byClass, wanted }, row) {
    for (const sheet of [total, ...byClass]) {
      for (const name of sheet.columns.keys()) {
        if (/^(std|p\d).*(Count|Wait|Response)$/.test(name)) sheet.set(name, row, NaN);
      }
      if (wanted.distribution) sheet.setCurve('distribution', row, null);
      if (!wanted.delays || !wanted.delayDistribution) continue;
      for (const name of ['wait', 'response']) sheet.setCurve(`${name}Distribution`, row, null);
    }
  },
};
