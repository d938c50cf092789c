import { QueuedriftError, type StationContext, type Tape } from '@queuedrift/core';
import { settleGrid } from '@queuedrift/core/grid';
import type { Population } from '../figures/population.js';
import { HIGH, LOW, type Buffers } from '../model/buffers.js';
import { HIGH_ARRIVAL, LOW_ARRIVAL } from '../model/rates.js';
import type { Solver } from '../station/solver.js';
import { cellsWithin, Window, type Extent } from './window.js';

/** The most states of one window. */
const MOST_CELLS = 2.5e6;
/** A steady state of up to this many states is solved whole. */
const WHOLE_CELLS = 3e5;
/** A window's edge may hold this much: so little, if the buffer has an end, that losses keep their digits. */
const NEGLIGIBLE = { limited: 1e-26, unlimited: 1e-12 };
const FIRST_MARGIN = 32;
const GROWTH = { transient: 1.4, steady: 2 };

/** The exact chain, on a window that grows until its edges hold nothing that matters. */
export class ExactChain implements Solver {
  private window: Window;
  private values: Float64Array;
  private settledAt: Float64Array | undefined;

  constructor(
    private readonly buffers: Buffers,
    private readonly context: StationContext,
  ) {
    const [high, low] = buffers.initial;
    this.window = this.windowOf([high + FIRST_MARGIN, low + FIRST_MARGIN]);
    this.values = this.window.vectorOf(this.initial);
  }

  get population(): Population {
    return this.window.population(this.values);
  }

  advance(rates: Float64Array, duration: number): Population {
    // To have reached an edge is as likely as to be there, times the tries.
    const tries = Math.max(1 / duration, rates[HIGH_ARRIVAL] + rates[LOW_ARRIVAL]);
    this.settledAt = undefined;
    for (;;) {
      const { window } = this;
      const values = this.values.slice();
      const timeSpent = new Float64Array(values.length);
      window.chain.rates.set(rates);
      window.stepper.advance(values, duration, timeSpent);
      if (
        this.grow(
          window.edges(timeSpent).map((time) => time * tries),
          GROWTH.transient,
        )
      )
        continue;
      this.values = values;
      return window.population(timeSpent);
    }
  }

  settle(rates: Float64Array): void {
    if (this.settledAt?.every((rate, i) => rate === rates[i])) return;
    const whole: Extent = [this.buffers.high, this.buffers.low];
    if (cellsWithin(this.buffers, whole) <= WHOLE_CELLS) this.widenTo(whole);
    do {
      const { chain } = this.window;
      chain.rates.set(rates);
      settleGrid(chain, (this.values = this.window.vectorOf(this.initial)));
    } while (this.grow(this.window.edges(this.values), GROWTH.steady));
    this.settledAt = rates.slice();
  }

  save(tape: Tape): void {
    tape.writeArray(this.window.extent);
    tape.writeArray(this.values);
  }

  restore(tape: Tape): void {
    this.window = this.windowOf([tape.read(), tape.read()]);
    if (this.values.length !== this.window.chain.size)
      this.values = new Float64Array(this.window.chain.size);
    tape.readArray(this.values);
    this.settledAt = undefined;
  }

  private readonly initial: Population = (visit) =>
    visit(this.buffers.initial[HIGH], this.buffers.initial[LOW], 1, 0);

  /** Moves out each edge that holds too much. False if none does. */
  private grow(edges: readonly number[], growth: number): boolean {
    const { extent } = this.window;
    const [high, low] = [this.buffers.high, this.buffers.low].map((capacity, k) =>
      edges[k] > (capacity < Infinity ? NEGLIGIBLE.limited : NEGLIGIBLE.unlimited)
        ? Math.ceil(extent[k] * growth)
        : extent[k],
    );
    return this.widenTo([high, low]);
  }

  private widenTo(extent: Extent): boolean {
    const { population, window } = this;
    this.window = this.windowOf(extent);
    if (this.window !== window) this.values = this.window.vectorOf(population);
    return this.window !== window;
  }

  private windowOf([high, low]: Extent): Window {
    const { buffers, context } = this;
    const extent: Extent = [Math.min(high, buffers.high), Math.min(low, buffers.low)];
    if (this.window?.extent.every((count, k) => count === extent[k])) return this.window;
    if (cellsWithin(buffers, extent) <= MOST_CELLS)
      return new Window(buffers, extent, context.model.solver.simd ?? true);
    throw new QueuedriftError('limit-exceeded', {
      path: context.path,
      found: `the counts spread towards ${extent[HIGH]} high and ${extent[LOW]} low jobs, which is more than ${MOST_CELLS} states`,
      remedy:
        'Use smaller buffers or a lower load, or the method "merging" (steady state) or "simulation"',
    });
  }
}
