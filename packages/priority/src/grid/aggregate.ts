import type { Traffic } from '../model/traffic.js';
import type { Grid } from './grid.js';
import { LOWER } from './layout.js';
import { EVENT } from './transitions.js';

/** The change that each event makes to the count of the own and higher classes together. */
const RISES = new Set<number>([EVENT.higherAdmitted, EVENT.ownAdmitted]);
const FALLS = new Set<number>([EVENT.higherServed, EVENT.ownServed]);
const REFUSALS = new Set<number>([EVENT.higherLost, EVENT.ownLost]);

/** The rates of the higher classes' count, by count; the last of each holds. */
export interface HigherRates {
  /** Of rising while these classes have the server, and while they do not. */
  readonly busyUp: ArrayLike<number>;
  readonly idleUp: ArrayLike<number>;
  readonly down: ArrayLike<number>;
  /** The part of `busyUp` that only stands for variance. */
  readonly noise: ArrayLike<number>;
}

/**
 * Several classes as the next class sees them: one count, which rises and falls at rates that
 * depend on it alone. The rates are the flows across each step of their grid, over the time spent
 * there, so the count keeps its distribution (a Markovian projection).
 */
export class Aggregate implements HigherRates {
  busyUp: Float64Array = new Float64Array(0);
  idleUp: Float64Array = new Float64Array(0);
  down: Float64Array = new Float64Array(0);
  noise: Float64Array = new Float64Array(0);
  private busyTime: Float64Array = new Float64Array(0);
  private idleTime: Float64Array = new Float64Array(0);

  /** Projects the grid of class `last`, on which `weights` is the time spent. */
  project(grid: Grid, weights: Float64Array, traffic: Traffic, last: number): void {
    const realShare = this.gatherFlows(grid, weights);
    const { busyUp, idleUp, down, noise, busyTime, idleTime } = this;
    // Equal flows up and down change how fast the count forgets its past, and nothing else.
    const gain = Math.min(20, Math.max(-0.95, realShare * mixingSpeed(traffic, last) - 1));
    let offered = 0;
    for (let k = 0; k <= last; k++) offered += traffic.arrivals.rate[k];
    const top = down.length - 1;
    for (let count = 0; count <= top; count++) {
      const extra = count < top ? gain * Math.min(busyUp[count], down[count + 1]) : 0;
      const real = realShare * busyUp[count];
      const time = busyTime[count];
      if (count < top) down[count + 1] += extra;
      const isKnown = time > 1e-250 && count < top;
      busyUp[count] = isKnown ? (busyUp[count] + extra) / time : offered;
      noise[count] = isKnown ? busyUp[count] - real / time : 0;
      idleUp[count] =
        idleTime[count] > 1e-250 && count < top ? idleUp[count] / idleTime[count] : offered;
      down[count] = time > 1e-250 ? down[count] / time : traffic.service.rate[last];
    }
  }

  /** Leaves flows in the arrays of rates. Returns the share of the busy rises that are real jobs. */
  private gatherFlows(grid: Grid, weights: Float64Array): number {
    const { lines, lengths, plan, rules } = grid.layout;
    const { starts, rates } = grid.chain;
    const size = Math.min(rules.sharedRoom, plan.higherTop + plan.ownTop) + 1;
    for (const key of ['busyUp', 'idleUp', 'down', 'noise', 'busyTime', 'idleTime'] as const)
      this[key] = this[key].length === size ? this[key].fill(0) : new Float64Array(size);
    const { busyUp, idleUp, down, busyTime, idleTime } = this;
    for (let line = 0; line < lines.length; line++) {
      const { higher, server } = lines[line];
      const time = server === LOWER ? idleTime : busyTime;
      for (let n = 0; n < lengths[line]; n++) time[higher + n] += weights[starts[line] + n];
    }
    let [rises, unreal] = [0, 0];
    for (const { event, from, first, last, channel, weight } of grid.transitions) {
      // In a shared buffer it is the next grid that refuses or pushes out.
      const isRise =
        RISES.has(event) ||
        (rules.sharedRoom < Infinity && (REFUSALS.has(event) || event === EVENT.pushedOut));
      if (!isRise && !FALLS.has(event)) continue;
      const { higher, server } = lines[from];
      const flows = !isRise ? down : server === LOWER ? idleUp : busyUp;
      const rate = weight * rates[channel];
      let mass = 0;
      for (let n = first, cell = starts[from] + first; n <= last; n++, cell++) {
        flows[higher + n] += rate * weights[cell];
        mass += weights[cell];
      }
      if (flows !== busyUp) continue;
      rises += rate * mass;
      unreal += weight * grid.noise[channel] * mass;
    }
    idleTime[0] += busyTime[0];
    idleUp[0] += busyUp[0];
    rises -= busyUp[0];
    busyTime[0] = busyUp[0] = 0;
    return rises > 0 ? 1 - unreal / rises : 1;
  }
}

/** Steady-state formulas are read at no higher load than this. */
const HIGHEST_LOAD = 0.9;

/**
 * How much faster than its jobs come and go the count of classes 0 to `last` must move, for its
 * busy periods to have the right second moment: it is 1 for one Poisson, exponential class.
 *
 * The time left of a busy period has mean W/(1 − σ), for mean work W and load σ. In a count with a
 * geometric tail of ratio r, fed at rate Λ, it is σ²/(Λ(1 − σ)) + σr²/(Λ(1 − r)² × speed).
 * W and the mean count, which gives r, are those of M/G/1 with priorities.
 */
function mixingSpeed(traffic: Traffic, last: number): number {
  let offered = 0;
  for (let k = 0; k <= last; k++) offered += traffic.load(k);
  const scale = Math.min(1, HIGHEST_LOAD / offered);
  let [load, rate, variance, residual, waiting] = [0, 0, 0, 0, 0];
  for (let k = 0; k <= last; k++) {
    const [own, arrivals] = [scale * traffic.load(k), scale * traffic.arrivals.rate[k]];
    if (!(own > 0)) continue;
    variance += scale * traffic.workVariance(k);
    residual += (own * (1 + traffic.service.scv[k])) / (2 * traffic.service.rate[k]);
    waiting += (own * load + (arrivals * variance) / (2 * (1 - load - own))) / (1 - load);
    load += own;
    rate += arrivals;
  }
  const work = residual + (load * variance) / (2 * (1 - load));
  const speed = (waiting * waiting * (1 - load)) / (load * (rate * work - load * load));
  return speed > 0 && speed < Infinity ? speed : 1;
}
