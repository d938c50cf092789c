import type { DecompositionRule } from '@queuedrift/core';
import type { Network } from './models.js';

/**
 * The scv of each station's departures under a rule. The composer reports none, and it would fold
 * the self-loop that table 7.1a keeps, so the rule is iterated here.
 */
export function departureScvs(
  { sources, stations, routes }: Network,
  rule: DecompositionRule,
): Record<string, number> {
  const ids = Object.keys(stations);
  const rates = Object.fromEntries(ids.map((id) => [id, 0]));
  const scvs = Object.fromEntries(ids.map((id) => [id, 1]));
  for (let round = 0; round < 200; round++) {
    for (const id of ids) {
      const streams = [
        ...sources.filter(({ to }) => to === id).map(({ rate }) => ({ rate, scv: 1 })),
        ...routes
          .filter(({ to }) => to === id)
          .map(({ from, probability }) => ({
            rate: probability * rates[from],
            scv: rule.split(scvs[from], probability),
          })),
      ];
      const { service } = stations[id];
      rates[id] = streams.reduce((sum, { rate }) => sum + rate, 0);
      scvs[id] = rule.departure({
        utilization: rates[id] / service.rate,
        arrivalScv: rule.merge(
          streams.map(({ rate }) => rate),
          streams.map(({ scv }) => scv),
        ),
        serviceScv: service.scv,
        servers: 1,
      });
    }
  }
  return scvs;
}
