import type { CountDistribution } from '@queuedrift/core';
import { GridChain, GridStepper } from '@queuedrift/core/grid';
import { channelCount } from './channels.js';
import { groupEvents, type EventGroup } from './events.js';
import { isMarkov, Layout, type Plan, type Rules } from './layout.js';
import { transitionsOf, type Transition } from './transitions.js';

/** Only an exact chain that can fill has tiny losses whose digits are worth longer sums than this. */
const NEGLIGIBLE = 1e-11;

/** The chain of one class and those above it, for one plan. It holds no state of the queue. */
export class Grid {
  readonly layout: Layout;
  readonly transitions: readonly Transition[];
  readonly events: readonly EventGroup[];
  readonly chain: GridChain;
  readonly stepper: GridStepper;
  /** The part of each arrival rate that only stands for variance. */
  readonly noise: Float64Array;
  /** The time spent in each cell over the last interval. */
  readonly spent: Float64Array;

  constructor(rules: Rules, plan: Plan, simd: boolean) {
    this.layout = new Layout(rules, plan);
    this.transitions = transitionsOf(this.layout);
    this.chain = new GridChain(this.layout.lengths, channelCount(plan.higherTop));
    for (const transition of this.transitions) this.chain.add(transition);
    this.events = groupEvents(this.layout, this.chain.starts, this.transitions);
    const canFill =
      plan.higherTop + plan.ownTop >= rules.sharedRoom ||
      plan.higherTop === rules.higherRoom ||
      plan.ownTop === rules.ownRoom;
    this.stepper = new GridStepper(
      this.chain,
      simd,
      canFill && isMarkov(plan) ? undefined : NEGLIGIBLE,
    );
    this.noise = new Float64Array(this.chain.rates.length);
    this.spent = new Float64Array(this.chain.size);
  }

  /** Writes the distributions of the higher count, the own count and the two together. */
  marginals(
    values: Float64Array,
    higher: CountDistribution,
    own: CountDistribution,
    total: CountDistribution,
  ): void {
    const { lines, lengths, plan, rules } = this.layout;
    const most = Math.min(rules.sharedRoom, plan.higherTop + plan.ownTop);
    const byHigher = higher.reset(0, plan.higherTop + 1).fill(0);
    const byOwn = own.reset(0, plan.ownTop + 1).fill(0);
    const byTotal = total.reset(0, most + 1).fill(0);
    for (let line = 0, cell = 0; line < lines.length; line++) {
      const above = lines[line].higher;
      let sum = 0;
      for (let n = 0; n < lengths[line]; n++) {
        const value = values[cell++];
        sum += value;
        byOwn[n] += value;
        byTotal[above + n] += value;
      }
      byHigher[above] += sum;
    }
    higher.summarize();
    own.summarize();
    total.summarize();
  }

  /** The weight of `values` on the edges of the plan: the higher count's, and the own count's. */
  edges(values: Float64Array): [number, number] {
    const { lines, lengths, plan } = this.layout;
    const { starts } = this.chain;
    let [higher, own] = [0, 0];
    for (let line = 0; line < lines.length; line++) {
      if (lengths[line] > plan.ownTop) own += values[starts[line] + plan.ownTop];
      if (lines[line].higher < plan.higherTop) continue;
      for (let i = starts[line]; i < starts[line + 1]; i++) higher += values[i];
    }
    return [higher, own];
  }

  /** The same state on this grid, which covers at least as much as `from`. New phases start at random. */
  adopt(from: Grid, values: Float64Array): Float64Array {
    const { layout } = this;
    const adopted = new Float64Array(this.chain.size);
    const alike = layout.phases.every(
      (phases, i) =>
        phases.length === from.layout.phases[i].length &&
        phases[0].isLast === from.layout.phases[i][0].isLast,
    );
    const { lines, lengths } = from.layout;
    const pooled = new Float64Array(from.layout.plan.ownTop + 1);
    lines.forEach((line, source) => {
      const first = from.chain.starts[source];
      for (let n = 0; n < lengths[source]; n++) pooled[n] += values[first + n];
      const next = lines[source + 1];
      if (!alike && next?.higher === line.higher && next.server === line.server) return;
      const shares = alike
        ? [[layout.indexOf(line), 1]]
        : layout.sharesAt(line.higher, line.server);
      for (const [target, share] of shares)
        for (let n = 0; n < lengths[source]; n++)
          adopted[this.chain.starts[target] + n] += share * pooled[n];
      pooled.fill(0);
    });
    if (!alike) this.restartAbsent(adopted);
    return adopted;
  }

  /** A job that has not come yet can only be in one of its first phases. */
  private restartAbsent(values: Float64Array): void {
    const { layout, chain } = this;
    layout.lines.forEach((line, index) => {
      if (line.ownPhase > 0) return;
      const phases = layout.ownPhases(line.server);
      const stride = phases.length > 1 ? layout.indexOf({ ...line, ownPhase: 1 }) - index : 0;
      const cells = phases.map((_, i) => chain.starts[index + i * stride]);
      const sum = cells.reduce((total, cell) => total + values[cell], 0);
      cells.forEach((cell, i) => (values[cell] = sum * phases[i].start));
    });
  }
}
