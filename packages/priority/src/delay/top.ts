import {
  ErlangMixture,
  mixDelays,
  MomentMixture,
  onClock,
  type CountDistribution,
  type DelayDistribution,
} from '@queuedrift/core';
import type { Grid } from '../grid/grid.js';
import * as grids from '../grid/layout.js';
import type { Surroundings } from '../grid/rates.js';
import type { Setup } from '../model/setup.js';
import { arrivalWeight, type Fate } from './arrival.js';

/** What a job finds ahead: whole jobs of its class, and the rest of one service, in its mean works. */
interface Ahead {
  weight: number;
  readonly whole: number;
  readonly mean: number;
  readonly variance: number;
}

/** The first class, read off the first grid, whose state is `values`. */
export function topOnGrid(
  setup: Setup,
  { layout, chain }: Grid,
  values: Float64Array,
  { traffic, below }: Surroundings,
  time: number,
): Fate {
  const { lines, lengths, phases, plan } = layout;
  const { rate, scv } = traffic.service;
  const relative = (k: number): number =>
    rate[0] > 0 && rate[k] > 0
      ? rate[k] / rate[0]
      : setup.services[k].rate.max / setup.services[0].rate.max;
  const lowerSpeed = below?.shares.reduce((sum, share, k) => sum + share * relative(k), 0) ?? 1;
  const lowerScv = below ? traffic.mixedServiceScv(traffic.arrivals.rate, 2) : 1;
  const found = new Map<number, Ahead>();
  let [total, stride] = [0, 2];
  for (const own of phases) stride = Math.max(stride, own.length);

  const add = (weight: number, whole: number, kind: number, phase: number): void => {
    const [speed, trueScv] =
      kind === grids.HIGHER_SERVICE
        ? [1, scv[0]]
        : kind === grids.OWN_SERVICE
          ? [relative(1), scv[1]]
          : [lowerSpeed, lowerScv];
    total += weight;
    const held = whole + (kind === grids.HIGHER_SERVICE ? 1 : 0);
    const others = kind === NOBODY || kind === grids.HIGHER_SERVICE ? 0 : 1;
    if (!(weight > 0) || held >= setup.room[0] || held + others >= setup.capacity) return;
    const key = (whole * phases.length + kind) * stride + phase;
    const known = found.get(key);
    if (known) return void (known.weight += weight);
    if (kind === NOBODY) return void found.set(key, { weight, whole, mean: 0, variance: 0 });
    const stage = phases[kind][phase];
    const stages = stage.isLast ? 1 : phases[kind].length - phase;
    // The variability that the phases lack lengthens a wait as if it were in the remaining service.
    const [gaps, inPhases] =
      kind === grids.HIGHER_SERVICE
        ? [traffic.arrivals.scv[0], plan.scvs[grids.HIGHER_GAP]]
        : [1, 1];
    const length =
      Math.max(1e-3, gaps + trueScv) / (inPhases + plan.scvs[kind]) / (stage.rate * speed);
    found.set(key, { weight, whole, mean: stages * length, variance: stages * length * length });
  };

  lines.forEach(({ higher, server, phase, ownPhase, higherGap }, line) => {
    const factor = arrivalWeight(phases[grids.HIGHER_GAP][higherGap]);
    const first = chain.starts[line];
    let rest = 0;
    for (let n = 1; n < lengths[line]; n++) rest += values[first + n];
    const [none, some] = [factor * values[first], factor * rest];
    if (server === grids.HIGHER) add(none + some, higher - 1, grids.HIGHER_SERVICE, phase);
    else if (server === grids.LOWER) add(none + some, higher, grids.LOWER_SERVICE, phase);
    else if (setup.preemptive) add(none + some, 0, NOBODY, 0);
    else {
      add(none, 0, NOBODY, 0);
      add(some, higher, grids.OWN_SERVICE, ownPhase);
    }
  });
  return fateOf(setup, [...found.values()], total, time);
}

/** The server is free. A gap is never in service, so its index is spare. */
const NOBODY = grids.HIGHER_GAP;

/** The first class from its count alone, as if it had the server to itself. */
export function topOfCount(setup: Setup, count: CountDistribution, time: number): Fate {
  const mean = (1 + setup.services[0].shape.scv) / 2;
  const found: Ahead[] = [];
  for (let i = 0, n = count.first; i < count.length && n < setup.room[0]; i++, n++) {
    const rest = n > 0 ? mean : 0;
    const weight = count.values[i];
    if (weight > 0)
      found.push({ weight, whole: Math.max(0, n - 1), mean: rest, variance: rest * rest });
  }
  return fateOf(setup, found, 1, time);
}

/** Nothing that comes later delays the first class, so its delay is the work that it finds. */
function fateOf(setup: Setup, found: readonly Ahead[], total: number, time: number): Fate {
  const { rate, shape } = setup.services[0];
  const admitted = found.reduce((sum, { weight }) => sum + weight, 0);
  const isStages =
    shape.scv === 1 &&
    found.every(({ mean, variance }) => mean === variance && mean * (mean - 1) === 0);
  const work = (own: number): DelayDistribution => {
    if (isStages) {
      const weights = new Float64Array(
        2 + found.reduce((most, { whole }) => Math.max(most, whole), 0),
      );
      for (const { weight, whole, mean } of found) weights[whole + mean] += weight / admitted;
      return new ErlangMixture().set(weights, weights.length, own, 1);
    }
    // A job that finds the server free takes just its service, which may be known beyond two moments.
    const alone =
      own === 1 && shape.kind === 'uniform' ? found.find(({ mean }) => mean === 0) : undefined;
    const rest = admitted - (alone?.weight ?? 0);
    const parts = new MomentMixture();
    for (const ahead of found) {
      const { weight, whole, mean, variance } = ahead;
      if (ahead !== alone && weight > 1e-12 * admitted)
        parts.add(weight / rest, mean + whole + own, variance + (whole + own) * shape.scv);
    }
    parts.summarize();
    if (!alone || shape.kind !== 'uniform') return parts;
    const { min, max, scv } = shape;
    const cdf = (time: number): number =>
      time >= max ? 1 : Math.max(0, time - min) / (max - min) || 0;
    return (
      mixDelays([
        [alone.weight, { mean: 1, variance: scv, cdf }],
        [rest, parts],
      ]) ?? parts
    );
  };
  const [wait, response] = [0, 1].map((own) => {
    const amount = admitted > 0 ? work(own) : undefined;
    return amount && amount.mean < Infinity ? onClock(amount, rate, time) : undefined;
  });
  return { wait, response, served: admitted / total };
}
