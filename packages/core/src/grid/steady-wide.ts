const STEP = 2 ** 128;

/** `STEP ** -gap`, for a gap of zero or more. */
function shrink(gap: number): number {
  return gap === 0 ? 1 : gap === 1 ? 1 / STEP : gap < 8 ? STEP ** -gap : 0;
}

/**
 * Non-negative numbers with exponents of their own. Under overload the weights of a grid span
 * thousands of powers of ten, and the smallest in one row can feed the largest in the next.
 */
export class WideArray {
  private readonly digits: Float64Array;
  private readonly powers: Int32Array;

  constructor(length: number) {
    this.digits = new Float64Array(length);
    this.powers = new Int32Array(length);
  }

  set(i: number, value: 0 | 1): void {
    this.digits[i] = value;
    this.powers[i] = 0;
  }

  /** Adds `factor` times item `j` of `from` to item `i`. */
  add(i: number, from: WideArray, j: number, factor: number): void {
    let value = from.digits[j] * factor;
    if (!(value > 0 && value < Infinity)) return;
    let power = from.powers[j];
    for (; value > STEP; power++) value /= STEP;
    for (; value < 1; power--) value *= STEP;
    const { digits, powers } = this;
    const gap = power - powers[i];
    if (gap <= 0 && digits[i] > 0) {
      digits[i] += value * shrink(-gap);
    } else {
      digits[i] = value + (digits[i] > 0 ? digits[i] * shrink(gap) : 0);
      powers[i] = power;
    }
  }

  /** Writes the numbers as shares of their sum. */
  normalizeInto(shares: Float64Array): void {
    const { digits, powers } = this;
    let greatest = 0;
    for (let i = 0; i < digits.length; i++)
      if (digits[i] > 0 && powers[i] > greatest) greatest = powers[i];
    let total = 0;
    for (let i = 0; i < digits.length; i++)
      total += shares[i] = digits[i] > 0 ? digits[i] * shrink(greatest - powers[i]) : 0;
    for (let i = 0; i < digits.length; i++) shares[i] /= total;
  }
}
