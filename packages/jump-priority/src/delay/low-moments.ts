import type { Extent } from '../chain/window.js';
import type { Buffers } from '../model/buffers.js';
import { RATE_COUNT } from '../model/rates.js';
import type { Outlook } from './outlook.js';
import { PlaceChain } from './place-chain.js';
import type { Snapshot } from './snapshot.js';

export interface Moments {
  readonly mean: number;
  readonly variance: number;
}

/** The inverse of the time that counts as for ever, as a share of the greatest rate. */
const FOR_EVER = 1e-100;
/** The wait and the response time each have three vectors: of the moments of order 0, 1 and 2. */
const ORDERS = 3;

/**
 * The moments of the delays in the low buffer, for a job in any state, as time runs backward.
 * Method: the backward equations, by implicit Euler steps with Richardson's extrapolation. That is
 * of second order, and its cost does not grow with the rates or the delays.
 */
export class LowMoments {
  private readonly chain: PlaceChain;
  private readonly rates = new Float64Array(RATE_COUNT);
  private readonly vectors: Float64Array[];
  private readonly coarse: Float64Array[];

  constructor(
    buffers: Buffers,
    private readonly outlook: Outlook,
    extent: Extent,
  ) {
    const { size } = (this.chain = new PlaceChain(buffers, extent));
    [this.vectors, this.coarse] = [0, 0].map(() =>
      Array.from({ length: 2 * ORDERS }, () => new Float64Array(size)),
    );
  }

  /** Takes the jobs behind from `snapshot`, for the steps that follow. */
  lookAt(snapshot: Snapshot): void {
    this.chain.project(snapshot);
  }

  /** Starts from the time after which `rates` hold for ever. */
  settle(rates: Float64Array): void {
    this.chain.factor(rates, FOR_EVER * (Math.max(...rates) || 1));
    this.solve(this.vectors, 0);
  }

  /** Goes back from `end` to `start`, between which there is no breakpoint. */
  stepBack(start: number, end: number): void {
    const { vectors, coarse } = this;
    const middle = (start + end) / 2;
    vectors.forEach((vector, i) => coarse[i].set(vector));
    this.euler(coarse, start, end);
    this.euler(vectors, middle, end);
    this.euler(vectors, start, middle);
    vectors.forEach((fine, i) => {
      const rough = coarse[i];
      for (let cell = 0; cell < fine.length; cell++)
        fine[cell] = Math.max(fine[cell] / 2, 2 * fine[cell] - rough[cell]);
    });
  }

  /** Of the wait and of the response time, for the jobs that join the low buffer now. */
  momentsOf({ joiners }: Snapshot): [wait: Moments, response: Moments] {
    const { vectors, chain } = this;
    const sums = vectors.map(() => 0);
    joiners((high, low, weight) => {
      for (let i = 0; i < sums.length; i++)
        sums[i] += weight * vectors[i][low * chain.width + high];
    });
    const moments = ([ends, first, second]: number[]): Moments => ({
      mean: first / ends,
      variance: Math.max(0, second / ends - (first / ends) ** 2),
    });
    return [moments(sums), moments(sums.slice(ORDERS))];
  }

  private euler(vectors: Float64Array[], start: number, end: number): void {
    // An implicit step ends on its rates, so that a queue that is quick to settle has the right ones.
    this.outlook.read(start, end, this.rates, start);
    this.chain.factor(this.rates, 1 / (end - start));
    this.solve(vectors, 1 / (end - start));
  }

  private solve(vectors: Float64Array[], shift: number): void {
    vectors.forEach((vector, i) => {
      const order = i % ORDERS;
      const lower = vectors[order > 0 ? i - 1 : i];
      for (let cell = 0; cell < vector.length; cell++)
        vector[cell] = shift * vector[cell] + order * lower[cell];
      this.chain.solve(vector, order === 0 ? 1 : 0, i < ORDERS);
    });
  }
}
