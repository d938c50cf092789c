import type { Batch, Bins } from './fields.js';

const float = new Float32Array(1);
const word = new Int32Array(float.buffer);
const MANTISSA_BITS = 23;
const HEADER = 7;

/** The bin of a delay above 0, with 2^`bits` bins from each power of two to the next. */
export function delayBin(delay: number, bits: number): number {
  float[0] = delay;
  return word[0] >> (MANTISSA_BITS - bits);
}

/** The least delay in a bin. */
export function delayEdge(bin: number, bits: number): number {
  word[0] = bin << (MANTISSA_BITS - bits);
  return float[0];
}

/** Weights by bin, in a window that grows as it must. */
export class Histogram {
  private zeros = 0;
  private min = Infinity;
  private max = -Infinity;
  private first = 0;
  private weights = new Float64Array(0);

  add(value: number, bin: number, weight: number): void {
    if (value < this.min) this.min = value;
    if (value > this.max) this.max = value;
    if (value === 0) {
      this.zeros += weight;
      return;
    }
    if (bin < this.first || bin >= this.first + this.weights.length) this.reach(bin);
    this.weights[bin - this.first] += weight;
  }

  /** The most numbers that `moveTo` writes. */
  get size(): number {
    return HEADER + this.weights.length;
  }

  /** Writes what it holds at `at`, and empties itself. Returns where the writing ended. */
  moveTo(target: Float64Array, at: number, tally: number, index: number): number {
    const { weights, zeros, min, max } = this;
    if (max < 0) return at;
    let from = 0;
    let to = weights.length;
    while (to > 0 && weights[to - 1] === 0) to--;
    while (from < to && weights[from] === 0) from++;
    target.set([tally, index, zeros, min, max, this.first + from, to - from], at);
    target.set(weights.subarray(from, to), at + HEADER);
    weights.fill(0);
    this.zeros = 0;
    this.min = Infinity;
    this.max = -Infinity;
    return at + HEADER + to - from;
  }

  private reach(bin: number): void {
    const { length } = this.weights;
    if (length === 0) this.first = bin;
    const spare = 16 + (length >> 2);
    const first = bin < this.first ? bin - spare : this.first;
    const end = bin < this.first ? this.first + length : bin + spare;
    const weights = new Float64Array(end - first);
    weights.set(this.weights, this.first - first);
    this.first = first;
    this.weights = weights;
  }
}

/** Reads back the histograms of a batch. */
export function readHistograms(
  { histograms: data }: Batch,
  take: (tally: number, index: number, bins: Bins) => void,
): void {
  for (let at = 0; at < data.length;) {
    const end = at + HEADER + data[at + 6];
    take(data[at], data[at + 1], {
      zeros: data[at + 2],
      min: data[at + 3],
      max: data[at + 4],
      first: data[at + 5],
      weights: data.subarray(at + HEADER, end),
    });
    at = end;
  }
}
