import { gammaTail, logGamma } from '../distribution/gamma.js';
import type { DelayDistribution } from './delay.js';

/** P(Z > z) to within 1e-7: Abramowitz and Stegun 26.2.17, several times as quick as `normalTail`. */
function roughNormalTail(z: number): number {
  const t = 1 / (1 + 0.2316419 * Math.abs(z));
  const series =
    t *
    (0.31938153 + t * (-0.356563782 + t * (1.781477937 + t * (-1.821255978 + t * 1.330274429))));
  const half = 0.3989422804 * Math.exp(-0.5 * z * z) * series;
  return z < 0 ? 1 - half : half;
}

/**
 * P(X > time) for what two moments stand for: a constant, a gamma or a balanced hyperexponential.
 * The gamma's upper part is Wilson and Hilferty's (1931), whose percentiles are within 1% to 99.
 */
function tailOf(mean: number, scv: number, time: number): number {
  if (scv < 1e-14) return time < mean ? 1 : 0;
  const x = time / mean;
  if (scv >= 1) {
    const p = (1 - Math.sqrt((scv - 1) / (scv + 1))) / 2;
    return p * Math.exp(-2 * p * x) + (1 - p) * Math.exp(-2 * (1 - p) * x);
  }
  if (x === 0) return 1;
  if ((x - 1) * (x - 1) > scv * (x < 1 ? 36 : 49 + 400 * scv)) return x < 1 ? 1 : 0;
  if (x > 0.2 || scv < 0.1)
    return roughNormalTail((3 * Math.cbrt(x) - 3 + scv / 3) / Math.sqrt(scv));
  const [shape, scaled] = [1 / scv, x / scv];
  return gammaTail(shape, scaled, Math.exp(shape * Math.log(scaled) - scaled - logGamma(shape)));
}

/** A mixture of delays, each known by its mean and variance. */
export class MomentMixture implements DelayDistribution {
  mean = 0;
  variance = 0;
  /** The weight, mean and scv of each part. */
  private parts = new Float64Array(48);
  private length = 0;

  clear(): void {
    this.length = 0;
  }

  add(weight: number, mean: number, variance: number): void {
    if (this.length === this.parts.length) {
      const larger = new Float64Array(2 * this.length);
      larger.set(this.parts);
      this.parts = larger;
    }
    this.parts[this.length++] = weight;
    this.parts[this.length++] = mean;
    this.parts[this.length++] = mean > 0 ? variance / (mean * mean) : 0;
  }

  /** Sets `mean` and `variance`, once the weights add up to 1. */
  summarize(): this {
    const { parts, length } = this;
    let mean = 0;
    let variance = 0;
    for (let i = 0; i < length; i += 3) mean += parts[i] * parts[i + 1];
    for (let i = 0; i < length; i += 3) {
      variance += parts[i] * (parts[i + 2] * parts[i + 1] ** 2 + (parts[i + 1] - mean) ** 2);
    }
    this.mean = mean;
    this.variance = variance;
    return this;
  }

  cdf(time: number): number {
    const { parts, length } = this;
    let tail = 0;
    for (let i = 0; i < length; i += 3) {
      if (parts[i] > 1e-11) tail += parts[i] * tailOf(parts[i + 1], parts[i + 2], time);
    }
    return Math.max(0, 1 - tail);
  }
}
