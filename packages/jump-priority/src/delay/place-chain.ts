import type { Extent } from '../chain/window.js';
import { LOW, type Buffers } from '../model/buffers.js';
import { HIGH_ARRIVAL, HIGH_SERVICE, LOW_ARRIVAL, LOW_SERVICE } from '../model/rates.js';
import type { Snapshot } from './snapshot.js';

/** Smaller values are dropped, before they become subnormal and slow. */
const TINY = 1e-200;

/**
 * The chain of a job of the low buffer over only its place and the high count. The jobs behind it
 * are averaged out (a Markovian projection: Gyöngy 1986), which is simple because one job stands at
 * each place: given the place, the low count is the station's, cut off below. In steady state that
 * keeps the mean exact, and where the jobs behind do not matter it changes nothing.
 *
 * A vector over it holds the job that has `ahead` low jobs before it at `ahead * width + high`.
 */
export class PlaceChain {
  readonly width: number;
  readonly size: number;
  /** By cell: the chances that a job of each class raises the high count. */
  private readonly admits: Float64Array;
  private readonly jumps: Float64Array;
  /** By cell, from `factor`: the inverse of the pivot, and the rate up over the pivot. */
  private readonly inverses: Float64Array;
  private readonly ups: Float64Array;
  private highService = 0;
  private lowService = 0;
  private projected = false;

  constructor(
    private readonly buffers: Buffers,
    [high, places]: Extent,
  ) {
    this.width = high + 1;
    this.size = this.width * places;
    [this.admits, this.jumps, this.inverses, this.ups] = [0, 0, 0, 0].map(
      () => new Float64Array(this.size),
    );
  }

  /** Takes the jobs behind from `snapshot`. */
  project(snapshot: Snapshot): void {
    const { buffers, width, size, admits, jumps } = this;
    if (this.projected && buffers.sameFrom <= 1) return;
    this.projected = true;
    const places = size / width;
    for (let high = 0; high < width - 1; high++) {
      let [total, admitted, jumped] = [0, 0, 0];
      for (let low = Math.max(places, snapshot.extent[LOW]); low >= 1; low--) {
        const weight = snapshot.weightAt(high, low);
        const room = buffers.highHasRoom(high, low) ? 1 : 0;
        const jump = weight > 0 || total === 0 ? buffers.jumpChance(high, low) : 0;
        total += weight;
        admitted += weight * room;
        jumped += weight * jump;
        if (low > places) continue;
        admits[(low - 1) * width + high] = total > 0 ? admitted / total : room;
        jumps[(low - 1) * width + high] = total > 0 ? jumped / total : jump;
      }
    }
  }

  /** Factors shift − Q, from the top of each place down, with no subtraction. */
  factor(rates: Float64Array, shift: number): void {
    const { width, size, admits, jumps, inverses, ups } = this;
    this.highService = rates[HIGH_SERVICE];
    this.lowService = rates[LOW_SERVICE];
    for (let first = 0; first < size; first += width) {
      // The chance to be stopped before the high count falls.
      for (let cell = first + width - 1, stopped = 0; cell >= first; cell--) {
        const up = rates[HIGH_ARRIVAL] * admits[cell] + rates[LOW_ARRIVAL] * jumps[cell];
        const stopping = shift + up * stopped;
        inverses[cell] = 1 / (stopping + (cell > first ? this.highService : this.lowService));
        ups[cell] = up * inverses[cell];
        stopped = stopping * inverses[cell];
      }
    }
  }

  /**
   * Solves (shift − Q)x = `values` in place, where x is `atEnd` once the job has left or, if
   * `untilStarted`, once it is first in an empty high buffer.
   */
  solve(values: Float64Array, atEnd: number, untilStarted: boolean): void {
    const { width, size, inverses, ups, highService, lowService } = this;
    for (let first = 0; first < size; first += width) {
      const end = first + width;
      for (let cell = end - 1, above = 0; cell >= first; cell--) {
        above = values[cell] * inverses[cell] + ups[cell] * above;
        values[cell] = above = above > TINY ? above : 0;
      }
      if (first === 0 && untilStarted) values[0] = atEnd;
      else
        values[first] += lowService * inverses[first] * (first > 0 ? values[first - width] : atEnd);
      for (let cell = first + 1, below = values[first]; cell < end; cell++) {
        below = values[cell] + highService * inverses[cell] * below;
        values[cell] = below = below > TINY ? below : 0;
      }
    }
  }
}
