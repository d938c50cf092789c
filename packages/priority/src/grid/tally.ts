import type { Grid } from './grid.js';
import { HIGHER, OWN } from './layout.js';
import { EVENT_COUNT } from './transitions.js';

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
      for (let i = starts[line + 1] - 1, first = starts[line], sum = 0; i >= first; i--)
        sums[i] = sum += weights[i];
      const { server, higher } = lines[line];
      const share = sums[starts[line] + (server === OWN ? 1 : 0)] / total;
      busy[server] += share;
      if (higher === 0) this.unopposed += share;
    }
    for (const group of grid.events) {
      const { event, firsts, stops, toIdle } = group;
      let [exposed, idle] = [0, 0];
      for (let i = 0; i < firsts.length; i++) {
        const [first, stop] = [firsts[i], stops[i]];
        const mass =
          stop === first + 1 ? weights[first] : sums[first] - (stop < 0 ? 0 : sums[stop]);
        exposed += group.weights[i] * mass;
      }
      for (const i of toIdle) idle += group.weights[i] * weights[firsts[i]];
      const rate = rates[group.channel] / total;
      exposure[event] += exposed / total;
      flow[event] += exposed * rate;
      flowToIdle[event] += idle * rate;
      if (group.clears) this.cleared += exposed * rate;
    }
    return this;
  }

  get higherBusy(): number {
    return this.busy[HIGHER];
  }

  get ownBusy(): number {
    return this.busy[OWN];
  }
}
