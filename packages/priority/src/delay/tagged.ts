import { GridChain, GridStepper } from '@queuedrift/core/grid';
import * as channels from '../grid/channels.js';
import { Layout, OWN, OWN_GAP, type Plan, type Rules } from '../grid/layout.js';
import { EVENT, transitionsOf, type Transition } from '../grid/transitions.js';
import { arrivalWeight } from './arrival.js';

/** The ends of the chain, which are its first lines. `STARTED` only counts; the job goes on. */
const [SERVED, STARTED, LOST] = [0, 1, 2];
export const ENDS = 3;

const LATER_ARRIVALS = new Set<number>([
  channels.OWN_ARRIVAL,
  channels.BUSY_OWN_ARRIVAL,
  channels.LOWER_ARRIVAL,
]);

/**
 * The chain that follows one job. It is its class's grid without the arrivals that queue behind
 * it: a column is the job's place in its class, and column 0 is first place once service has begun.
 */
export class TaggedChain {
  readonly layout: Layout;
  readonly stepper: GridStepper;
  readonly noise: Float64Array;
  private readonly chain: GridChain;

  constructor(rules: Rules, plan: Plan, simd: boolean) {
    this.layout = new Layout(rules, { ...plan, scvs: plan.scvs.with(OWN_GAP, 1) });
    const lengths = [1, 1, 1, ...this.layout.lengths];
    this.chain = new GridChain(lengths, channels.channelCount(plan.higherTop));
    for (const move of transitionsOf(this.layout))
      if (!LATER_ARRIVALS.has(move.channel)) this.follow(move);
    this.stepper = new GridStepper(this.chain, simd);
    this.noise = new Float64Array(this.chain.rates.length);
  }

  /**
   * Where a job stands that arrives to `values`, on the grid `from`. It adds up to the chance of
   * being let in. Each higher job beyond the first counts as `stretch` of them, as far as there is room.
   */
  start(from: Layout, values: Float64Array, stretch: number = 1): Float64Array {
    const { layout, chain } = this;
    const { higherTop, ownTop } = layout.plan;
    const start = new Float64Array(chain.size);
    let [cell, total] = [0, 0];
    from.lines.forEach((line, source) => {
      const factor = arrivalWeight(from.phases[OWN_GAP][line.ownGap]);
      const fits = (higher: number, n: number): boolean =>
        higher <= higherTop && n < Math.min(ownTop, layout.roomAt(higher, line.server));
      const target = { ...line, ownGap: 0 };
      const put = (higher: number, n: number, weight: number): void => {
        target.higher = Math.min(higher, higherTop);
        while (!fits(target.higher, n)) target.higher--;
        const atOnce = n === 0 && line.server === OWN;
        start[chain.starts[ENDS + layout.indexOf(target)] + (atOnce ? 0 : n + 1)] += weight;
        if (atOnce) start[STARTED] += weight;
      };
      const units = line.higher && 1 + (line.higher - 1) * stretch;
      const whole = Math.floor(units);
      for (let n = 0; n < from.lengths[source]; n++) {
        const weight = factor * values[cell++];
        total += weight;
        if (!fits(line.higher, n)) continue;
        put(whole, n, weight * (whole + 1 - units));
        if (units > whole) put(whole + 1, n, weight * (units - whole));
      }
    });
    for (let i = 0; i < start.length; i++) start[i] /= total;
    return start;
  }

  private follow({ channel, weight, first, last, step, event, ...lines }: Transition): void {
    const [from, to] = [ENDS + lines.from, ENDS + lines.to];
    const move = (column: number, line: number, target: number, tally: boolean = false): void =>
      this.chain.add({
        channel,
        weight,
        from,
        to: line,
        first: column,
        last: column,
        step: target - column,
        tally,
      });
    const isPushed = event === EVENT.pushedOut;
    if (isPushed && first > 1) return move(first, LOST, 0);
    const begins = this.layout.lines[lines.to].server === OWN;
    if (first <= 1 && last >= 1) {
      if (step < 0) move(0, isPushed ? LOST : SERVED, 0);
      else move(0, to, 0);
      if (isPushed) move(1, LOST, 0);
    }
    // The one place from which this move leads to first place.
    const edge = 1 - step;
    if (first <= edge && last >= edge) {
      move(edge, to, begins ? 0 : 1);
      if (begins) move(edge, STARTED, 0, true);
    }
    this.chain.add({ channel, weight, from, to, first: Math.max(first, edge + 1), last, step });
  }
}
