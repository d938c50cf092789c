import { logGamma } from '@queuedrift/core';

/** Terms this far below the largest are left out. */
const NEGLIGIBLE = 1e-13;
/** Up to this exponent the terms are built from the first, which needs no logarithms. */
const SMALL_EXPONENT = 30;

/** log of rate × (rate + step) × … with `count` factors. */
function logProduct(rate: number, step: number, count: number): number {
  const size = Math.abs(step);
  if (size * count < 1e-5 * rate) return count * Math.log(rate + (step * (count - 1)) / 2);
  const ratio = rate / size;
  const rising =
    step > 0
      ? logGamma(ratio + count) - logGamma(ratio)
      : logGamma(ratio + 1) - logGamma(ratio - count + 1);
  return count * Math.log(size) + rising;
}

/**
 * The number of events by a given time, when their rate starts at `rate` and changes by `step`
 * after each: Poisson for no step, negative binomial for a rise, binomial for a fall.
 */
export class Departures {
  /** The numbers whose probability is not negligible. */
  from = 0;
  through = -1;
  /** The probability of m events is `terms[m - from]`. */
  terms = new Float64Array(64);

  /** Finds the probabilities of up to `most` events. */
  compute(rate: number, step: number, time: number, most: number): this {
    const exponent = rate * time;
    const span = step === 0 ? time : -Math.expm1(-step * time) / step;
    const mean = step === 0 ? exponent : (rate * Math.expm1(step * time)) / step;
    let start = 0;
    let first = Math.exp(-exponent);
    if (exponent > SMALL_EXPONENT) {
      start = Math.min(most, Math.floor(mean));
      const logRest = start > 0 ? start * Math.log(span) + logProduct(rate, step, start) : 0;
      first = Math.exp(logRest - exponent - logGamma(start + 1));
    }
    let from = start;
    let term = first;
    while (from > 0 && term > NEGLIGIBLE) {
      term *= from / ((rate + step * (from - 1)) * span);
      from--;
    }
    this.from = from;
    let m = from;
    for (; m <= most && (m <= mean || term > NEGLIGIBLE); m++) {
      if (m - from === this.terms.length) this.grow();
      this.terms[m - from] = term;
      term *= ((rate + step * m) * span) / (m + 1);
    }
    this.through = m - 1;
    return this;
  }

  private grow(): void {
    const larger = new Float64Array(2 * this.terms.length);
    larger.set(this.terms);
    this.terms = larger;
  }
}
