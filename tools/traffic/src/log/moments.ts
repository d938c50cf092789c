/** A weighted mean and variance in one pass (West 1979). */
export class Moments {
  weight = 0;
  mean = 0;
  private squares = 0;

  add(value: number, weight: number = 1): void {
    if (weight === 0) return;
    this.weight += weight;
    const before = value - this.mean;
    this.mean += (weight * before) / this.weight;
    this.squares += weight * before * (value - this.mean);
  }

  get variance(): number {
    return this.weight > 1 ? this.squares / (this.weight - 1) : 0;
  }

  /** The squared coefficient of variation. */
  get scv(): number {
    return this.mean > 0 ? this.variance / this.mean ** 2 : 0;
  }
}
