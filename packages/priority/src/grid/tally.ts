import type { Grid } from './grid.js';
import { HIGHER, LOWER, OWN } from './layout.js';
import { EVENT, EVENT_COUNT } from './transitions.js';

/** How often each event happens on a grid, and who has the server. */
export class Tally {
  /** By event: its rate, and the part of that after which the server is idle. */
  readonly flow = new Float64Array(EVENT_COUNT);
  readonly flowToIdle = new Float64Array(EVENT_COUNT);
  /** By event: its rate if its channel's were 1. */
  readonly exposure = new Float64Array(EVENT_COUNT);
  /** By server: the share of the time. */
  readonly busy = new Float64Array(3);
  /** The share of the time that an own or lower job is served with no higher one waiting. */
  unopposed = 0;
  /** The rate at which the last higher job leaves. */
  cleared = 0;
  private sums = new Float64Array(0);

  /** Counts over `weights`, which add up to `total`. */
  count(grid: Grid, weights: Float64Array, total: number): this {
    const { flow, flowToIdle, exposure, busy } = this;
    const { lines } = grid.layout;
    const { starts, rates, size } = grid.chain;
    if (this.sums.length < size) this.sums = new Float64Array(size);
    const { sums } = this;
    for (const values of [flow, flowToIdle, exposure, busy]) values.fill(0);
    this.unopposed = this.cleared = 0;
    // Each cell gets the sum from there to the end of its line, which is mostly the small end.
    for (let line = 0; line < lines.length; line++) {
      for (let i = starts[line + 1] - 1, sum = 0; i >= starts[line]; i--)
        sums[i] = sum += weights[i];
      const { server, higher } = lines[line];
      const share = sums[starts[line] + (server === OWN ? 1 : 0)] / total;
      busy[server] += share;
      if (higher === 0) this.unopposed += share;
    }
    for (const { event, from, to, first, last, step, channel, weight } of grid.transitions) {
      if (event === EVENT.none) continue;
      const [start, stop] = [starts[from] + first, starts[from] + last + 1];
      const beyond = stop < starts[from + 1] ? sums[stop] : 0;
      const exposed = (weight * (first === last ? weights[start] : sums[start] - beyond)) / total;
      exposure[event] += exposed;
      flow[event] += exposed * rates[channel];
      if (lines[to].higher > 0 || !SERVED[event]) continue;
      if (event === EVENT.higherServed) this.cleared += exposed * rates[channel];
      if (first + step === 0 && lines[to].server === OWN)
        flowToIdle[event] += (weight * weights[start] * rates[channel]) / total;
    }
    return this;
  }

  get higherBusy(): number {
    return this.busy[HIGHER];
  }

  get ownBusy(): number {
    return this.busy[OWN];
  }

  get lowerBusy(): number {
    return this.busy[LOWER];
  }
}

const SERVED = Array.from({ length: EVENT_COUNT }, (_, event) =>
  [EVENT.higherServed, EVENT.ownServed, EVENT.lowerServed].some((served) => served === event),
);
