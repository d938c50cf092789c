import { GridChain, GridStepper } from '@queuedrift/core/grid';
import type { Population } from '../figures/population.js';
import type { Buffers } from '../model/buffers.js';
import {
  HIGH_ARRIVAL,
  HIGH_SERVICE,
  LOW_ARRIVAL,
  LOW_SERVICE,
  RATE_COUNT,
} from '../model/rates.js';

/** The greatest high count and the greatest low count. */
export type Extent = readonly [high: number, low: number];

export function cellsWithin({ total }: Buffers, [high, low]: Extent): number {
  const corner = Math.max(0, high + low - total);
  return (high + 1) * (low + 1) - (corner * (corner + 1)) / 2;
}

/** One number if all are the same, which a sweep is quicker with. */
export function evenIfPossible(weights: Float64Array): number | Float64Array {
  return weights.every((weight) => weight === weights[0]) ? (weights[0] ?? 0) : weights;
}

/**
 * The chain of Melikov, Rustamov, Jafarzade and Sztrik (2016), (2.2) and (3.2), cut off at an
 * extent. A line is a high count and a column a low count, so each column has one way down.
 */
export class Window {
  readonly chain: GridChain;
  /** By cell: the chance of a jump. */
  readonly jumps: Float64Array;
  private madeStepper: GridStepper | undefined;

  constructor(
    private readonly buffers: Buffers,
    readonly extent: Extent,
    private readonly simd: boolean,
  ) {
    const lengths = Array.from(
      { length: extent[0] + 1 },
      (_, high) => Math.min(extent[1], buffers.total - high) + 1,
    );
    const chain = (this.chain = new GridChain(lengths, RATE_COUNT));
    this.jumps = new Float64Array(chain.size);
    chain.add({
      channel: LOW_SERVICE,
      weight: 1,
      from: 0,
      to: 0,
      first: 1,
      last: extent[1],
      step: -1,
    });
    lengths.forEach((length, high) => {
      const jumps = this.jumps.subarray(chain.starts[high], chain.starts[high + 1]);
      for (let low = 0; low < length; low++) jumps[low] = buffers.jumpChance(high, low);
      const add = (channel: number, to: number, step: number, weights: Float64Array): void =>
        chain.add({
          channel,
          weight: evenIfPossible(weights),
          from: high,
          to,
          first: 0,
          last: weights.length - 1,
          step,
        });
      const ones = new Float64Array(length).fill(1);
      const above = lengths[high + 1] ?? 0;
      add(HIGH_ARRIVAL, high + 1, 0, ones.subarray(0, above));
      add(LOW_ARRIVAL, high + 1, 0, jumps.subarray(0, above));
      add(
        LOW_ARRIVAL,
        high,
        1,
        jumps.subarray(0, length - 1).map((jump) => 1 - jump),
      );
      if (high > 0) add(HIGH_SERVICE, high - 1, 0, ones);
    });
  }

  get stepper(): GridStepper {
    return (this.madeStepper ??= new GridStepper(this.chain, this.simd));
  }

  population(values: Float64Array): Population {
    const { jumps, extent } = this;
    const { starts } = this.chain;
    return (visit) => {
      for (let high = 0; high <= extent[0]; high++) {
        for (let cell = starts[high]; cell < starts[high + 1]; cell++)
          if (values[cell] > 0) visit(high, cell - starts[high], values[cell], jumps[cell]);
      }
    };
  }

  /** A vector over this window. The population must lie inside it. */
  vectorOf(population: Population): Float64Array {
    const values = new Float64Array(this.chain.size);
    population((high, low, weight) => (values[this.chain.starts[high] + low] = weight));
    return values;
  }

  /** The weight on the high edge and on the low edge, where the buffer goes on past them. */
  edges(values: Float64Array): [high: number, low: number] {
    const { starts, lengths } = this.chain;
    const [high, low] = this.extent;
    const edges: [number, number] = [0, 0];
    if (high < this.buffers.high)
      for (let cell = starts[high]; cell < starts[high + 1]; cell++) edges[0] += values[cell];
    if (low < this.buffers.low)
      for (let line = 0; line <= high && lengths[line] > low; line++)
        edges[1] += values[starts[line] + low];
    return edges;
  }
}
