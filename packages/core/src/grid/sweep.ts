import type { GridChain } from './grid-chain.js';
import { gridKernel } from './kernel.js';
import type { Kernel } from './plain-kernel.js';

/** Jumps come a little faster than they must, so that the jump chain cannot oscillate. */
const MARGIN = 1.02;
/** The overhead of a run, in cells. */
const RUN_COST = 8;

/**
 * A grid chain watched at the ticks of a Poisson clock (uniformization: Jensen 1953). Nothing is
 * subtracted, so tiny probabilities keep their digits. All sweeps share the kernel's memory: a
 * vector lasts from `load` until another sweep loads.
 */
export class Sweep {
  /** The rate of the clock, as of the last `setRates`. */
  clock = 0;
  /** The work of one step, in cells. */
  readonly cost: number;
  memory: Float64Array = new Float64Array(0);
  /** Where in `memory` the vector is, and the two sums of `gather`. */
  now = 0;
  readonly end: number;
  readonly spent: number;
  private next = 0;
  private runCount = 0;
  private wholes: Uint32Array = new Uint32Array(0);
  private readonly stride: number;
  private readonly weightCount: number = 0;
  private readonly kernel: Kernel;

  constructor(
    readonly chain: GridChain,
    simd: boolean,
  ) {
    this.kernel = gridKernel(simd);
    this.stride = chain.size + (chain.size & 1);
    this.end = 3 * this.stride;
    this.spent = 4 * this.stride;
    this.cost = 2 * chain.size;
    for (const { first, last, weight } of chain.moves) {
      this.cost += last - first + 1 + RUN_COST;
      if (typeof weight !== 'number') this.weightCount += weight.length;
    }
  }

  /** Takes the kernel's memory, and starts from `values` with both sums zero. */
  load(values: Float64Array): void {
    const { stride } = this;
    const buffer = this.kernel.reserve(
      8 * (5 * stride + 3 * this.chain.moves.length + this.weightCount),
    );
    if (this.memory.buffer !== buffer) {
      this.memory = new Float64Array(buffer);
      this.wholes = new Uint32Array(buffer);
    }
    this.now = stride;
    this.next = 2 * stride;
    this.memory.fill(0, 2 * stride - 1, 5 * stride).set(values, stride);
  }

  /** Reads the chain's rates. It follows `load`. */
  setRates(): void {
    const { memory, wholes, stride } = this;
    const { moves, rates, starts, size } = this.chain;
    const runs = 5 * stride;
    let run = runs;
    let weights = runs + 3 * moves.length;
    memory.fill(0, 0, stride);
    for (let m = 0; m < moves.length; m++) {
      const { channel, weight, from, to, first, last, step, tally } = moves[m];
      const even = typeof weight === 'number';
      const rate = even ? rates[channel] * weight : rates[channel];
      if (rate === 0) continue;
      const source = starts[from] + first;
      const length = last - first + 1;
      wholes[2 * run] = source;
      wholes[2 * run + 1] = starts[to] + first + step;
      wholes[2 * run + 2] = length;
      wholes[2 * run + 3] = even ? 0 : 8 * weights;
      memory[run + 2] = rate;
      run += 3;
      if (!even) {
        memory.set(weight, weights);
        weights += weight.length;
      }
      if (tally) continue;
      if (even) for (let i = source; i < source + length; i++) memory[i] += rate;
      else for (let i = 0; i < length; i++) memory[source + i] += rate * weight[i];
    }
    let greatest = 0;
    for (let i = 0; i < size; i++) if (memory[i] > greatest) greatest = memory[i];
    if (greatest === 0) for (let r = runs; r < run; r += 3) greatest += memory[r + 2];
    this.clock = MARGIN * greatest;
    this.runCount = (run - runs) / 3;
    const tick = greatest > 0 ? 1 / this.clock : 0;
    for (let i = 0; i < size; i++) memory[i] = 1 - memory[i] * tick;
    for (let r = runs; r < run; r += 3) memory[r + 2] *= tick;
  }

  /** Moves the vector on by one tick. */
  step(): void {
    const { now, next, stride } = this;
    this.kernel.step(8 * now, 8 * next, 0, stride, 40 * stride, this.runCount);
    this.now = next;
    this.next = now;
  }

  gather(endWeight: number, spentWeight: number): void {
    const { now, stride, end, spent } = this;
    this.kernel.gather(8 * now, stride, 8 * end, endWeight, 8 * spent, spentWeight);
  }

  /** Goes on from the sum at `end`, which starts again from zero. */
  restart(): void {
    const { memory, end, stride } = this;
    memory.copyWithin(this.now, end, end + stride).fill(0, end, end + stride);
  }

  /** The total of the vector from cell `from` to before cell `to`. */
  total(from: number, to: number): number {
    const { memory, now } = this;
    let total = 0;
    for (let i = now + from; i < now + to; i++) total += memory[i];
    return total;
  }
}
