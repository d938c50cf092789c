import { sumOf } from '../model/setup.js';
import type { Traffic } from '../model/traffic.js';
import type { HigherRates } from './aggregate.js';
import * as channels from './channels.js';
import { HIGHER_GAP, HIGHER_SERVICE, OWN_GAP, OWN_SERVICE, type Layout } from './layout.js';

/** How the lower classes get in the way where there is no preemption. */
export interface Blocking {
  /** By class: its share of the time that a lower job holds the server. */
  readonly shares: Float64Array;
  /** The chance that a lower job is next when nobody else waits: after an own or higher job, and after a lower one. */
  afterOthers: number;
  afterLower: number;
}

/** What the grid of class `own` is driven by. */
export interface Surroundings {
  readonly own: number;
  readonly traffic: Traffic;
  /** The classes above, if they are more than one. */
  readonly above: HigherRates | undefined;
  readonly below: Blocking | undefined;
}

/** The share of the slower of two rates that noise may take away. */
const MOST_DAMPING = 0.95;

/** The variability of class `k`, arrivals and service together, that its phases lack. */
export function missingScv({ arrivals, service }: Traffic, k: number, inPhases: number): number {
  const missing = arrivals.scv[k] + service.scv[k] - inPhases;
  return Math.abs(missing) < 1e-9 ? 0 : missing;
}

/**
 * Sets the rates of a grid. The variance that the phases lack is added as in a diffusion on a unit
 * grid: arrivals and service both go faster by `noise`, or slower, while the class is served. The
 * amounts are those that give the mean counts of M/G/1 with preemption.
 */
export function setRates(
  layout: Layout,
  { own, traffic, above, below }: Surroundings,
  rates: Float64Array,
  noise: Float64Array,
): void {
  const { scvs, higherTop } = layout.plan;
  const [arrival, service] = [traffic.arrivals.rate[own], traffic.service.rate[own]];
  const inPhases = scvs[OWN_GAP] + scvs[OWN_SERVICE];
  let higherLoad = 0;
  for (let k = 0; k < own; k++) higherLoad += traffic.load(k);
  const share = layout.rules.preemptive ? 1 - higherLoad : 1;
  const busyRate = arrival < share * service ? arrival / share : arrival > 0 ? service : 0;
  let variance = busyRate * missingScv(traffic, own, inPhases);
  if (above) copyAggregate(above, higherTop, rates, noise);
  else if (own > 0) {
    const missing = setTopClass(layout, traffic, rates, noise);
    const spread = (service * Math.min(1, higherLoad)) / traffic.service.rate[0];
    if (missing !== 0 && spread > 0 && arrival > 0)
      variance += service * Math.min(2, spread) * missing;
  }
  const extra = Math.max(variance / inPhases, -MOST_DAMPING * Math.min(arrival, service));
  const afterOthers = below?.afterOthers ?? 0;
  rates[channels.OWN_ARRIVAL] = arrival;
  rates[channels.BUSY_OWN_ARRIVAL] = arrival + (noise[channels.BUSY_OWN_ARRIVAL] = extra);
  channels.setService(rates, channels.OWN_RATE, service, afterOthers);
  channels.setService(rates, channels.BUSY_OWN_RATE, service + extra, afterOthers);
  channels.setService(
    rates,
    channels.LAST_HIGHER_RATE,
    rates[channels.LAST_HIGHER_RATE],
    afterOthers,
  );
  if (!below) return;
  const { rate } = traffic.arrivals;
  let lowerRate = 0;
  for (let k = own + 1; k < rate.length; k++)
    lowerRate += below.shares[k] * traffic.service.rate[k];
  rates[channels.LOWER_ARRIVAL] = sumOf(rate.subarray(own + 1));
  channels.setService(rates, channels.LOWER_RATE, lowerRate, below.afterLower);
}

/** Returns the variability that the phases of the top class lack. */
function setTopClass(
  { plan, rules }: Layout,
  traffic: Traffic,
  rates: Float64Array,
  noise: Float64Array,
): number {
  const [arrival, service] = [traffic.arrivals.rate[0], traffic.service.rate[0]];
  const inPhases = plan.scvs[HIGHER_GAP] + plan.scvs[HIGHER_SERVICE];
  const missing = missingScv(traffic, 0, inPhases);
  const inside = Math.min(arrival, service) * Math.max(-MOST_DAMPING, missing / inPhases);
  for (let count = 0; count <= plan.higherTop; count++) {
    const extra = count < rules.higherRoom ? inside : 0;
    rates[channels.higherArrival(count, false)] = arrival;
    rates[channels.higherArrival(count, true)] = arrival + extra;
    noise[channels.higherArrival(count, true)] = extra;
    rates[channels.higherRate(count)] = service + extra;
  }
  return missing;
}

function copyAggregate(
  above: HigherRates,
  top: number,
  rates: Float64Array,
  noise: Float64Array,
): void {
  for (let count = 0; count <= top; count++) {
    const known = Math.min(count, above.down.length - 1);
    rates[channels.higherArrival(count, false)] = above.idleUp[known];
    rates[channels.higherArrival(count, true)] = above.busyUp[known];
    noise[channels.higherArrival(count, true)] = above.noise[known];
    rates[channels.higherRate(count)] = above.down[known];
  }
}
