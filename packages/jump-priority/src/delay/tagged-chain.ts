import { GridChain, GridStepper } from '@queuedrift/core/grid';
import { evenIfPossible, type Extent } from '../chain/window.js';
import type { Population } from '../figures/population.js';
import type { Buffers } from '../model/buffers.js';
import {
  HIGH_ARRIVAL,
  HIGH_SERVICE,
  LOW_ARRIVAL,
  LOW_SERVICE,
  RATE_COUNT,
} from '../model/rates.js';

/** The first lines: the job has left; it has started; an arrival met the high edge, or the low. */
export const [LEFT, STARTED, HIGH_EDGE, LOW_EDGE, ENDS] = [0, 1, 2, 3, 4];

/** For each stage, the most jobs behind that are told apart. Past `sameFrom` they change nothing. */
function mostBehind({ sameFrom }: Buffers, [, low]: Extent, ahead: number): number[] {
  return Array.from({ length: ahead + 2 }, (_, stage) =>
    Math.max(0, Math.min(sameFrom - 1, low - Math.max(1, stage))),
  );
}

/** At most how many states the chain has. */
export function taggedCells(buffers: Buffers, extent: Extent, ahead: number): number {
  return mostBehind(buffers, extent, ahead).reduce(
    (sum, most) => sum + (most + 1) * (extent[0] + 1),
    0,
  );
}

/**
 * The chain that one job of the low buffer goes through. The jobs behind it matter too, where they
 * sway the jumps or take up a common buffer. A column is a high count. A line is a number behind and
 * a stage: the job's place in its buffer, from 1, or 0 once it has been in service.
 */
export class TaggedChain {
  readonly stepper: GridStepper;
  private readonly firstLines: number[] = [];

  /** @param ahead The most jobs that it may find in the low buffer: less than the low extent. */
  constructor(
    private readonly buffers: Buffers,
    extent: Extent,
    ahead: number,
    simd: boolean,
  ) {
    const behinds = mostBehind(buffers, extent, ahead);
    const lengths = [1, 1, extent[0] + 1, extent[0] + 1];
    behinds.forEach((most, stage) => {
      this.firstLines.push(lengths.length);
      for (let behind = 0; behind <= most; behind++)
        lengths.push(Math.min(extent[0], buffers.total - Math.max(1, stage) - behind) + 1);
    });
    const chain = new GridChain(lengths, RATE_COUNT);
    behinds.forEach((most, stage) => {
      for (let behind = 0; behind <= most; behind++) {
        this.addArrivals(chain, stage, behind, behind === most);
        this.addServices(chain, stage, behind);
      }
    });
    this.stepper = new GridStepper(chain, simd);
  }

  /** Where a job stands that has just found these counts. */
  startOf(joiners: Population): Float64Array {
    const { starts, size } = this.stepper.chain;
    const start = new Float64Array(size);
    joiners((high, low, weight) => {
      const atOnce = high + low === 0;
      start[starts[this.firstLines[atOnce ? 0 : low + 1]] + high] = weight;
      if (atOnce) start[starts[STARTED]] = weight;
    });
    return start;
  }

  private addArrivals(chain: GridChain, stage: number, behind: number, last: boolean): void {
    const { buffers } = this;
    const [from, low] = [this.firstLines[stage] + behind, Math.max(1, stage) + behind];
    const top = chain.lengths[from] - 1;
    const jumps = new Float64Array(top + 1).map((_, high) => buffers.jumpChance(high, low));
    const up = { from, to: from, first: 0, last: top - 1, step: 1 };
    chain.add({ ...up, channel: HIGH_ARRIVAL, weight: 1 });
    chain.add({ ...up, channel: LOW_ARRIVAL, weight: evenIfPossible(jumps.subarray(0, top)) });
    if (buffers.highHasRoom(top, low)) {
      const edge = { from, to: HIGH_EDGE, first: top, last: top, step: 0, tally: true };
      chain.add({ ...edge, channel: HIGH_ARRIVAL, weight: 1 });
      chain.add({ ...edge, channel: LOW_ARRIVAL, weight: jumps[top] });
    }
    if (low >= buffers.low || behind >= buffers.sameFrom - 1) return;
    const room = Math.min(top + 1, buffers.total - low);
    const weight = evenIfPossible(jumps.subarray(0, room).map((jump) => 1 - jump));
    const to = last ? LOW_EDGE : from + 1;
    chain.add({
      channel: LOW_ARRIVAL,
      weight,
      from,
      to,
      first: 0,
      last: room - 1,
      step: 0,
      tally: last,
    });
  }

  private addServices(chain: GridChain, stage: number, behind: number): void {
    const from = this.firstLines[stage] + behind;
    const top = chain.lengths[from] - 1;
    const started = this.firstLines[0] + behind;
    const add = (channel: number, to: number, first: number, last: number, step: number): void => {
      chain.add({ channel, weight: 1, from, to, first, last, step });
      if (to === started && stage > 0)
        chain.add({ channel, weight: 1, from, to: STARTED, first, last, step, tally: true });
    };
    add(HIGH_SERVICE, from, stage === 1 ? 2 : 1, top, -1);
    if (stage === 1) add(HIGH_SERVICE, started, 1, Math.min(1, top), -1);
    else
      add(
        LOW_SERVICE,
        stage === 0 ? LEFT : stage === 2 ? started : this.firstLines[stage - 1] + behind,
        0,
        0,
        0,
      );
  }
}
