/** A figure and the half-width of its 95% confidence interval; NaN where there is none. */
export interface Estimate {
  readonly value: number;
  readonly halfWidth: number;
}

export const UNKNOWN: Estimate = { value: NaN, halfWidth: NaN };

const FEW_DEGREES = [NaN, 12.706, 4.303, 3.182, 2.776];

/** The 97.5% point of Student's t. From 5 degrees on, Abramowitz and Stegun 26.7.5: within 0.01%. */
export function studentQuantile(degrees: number): number {
  if (degrees < FEW_DEGREES.length) return FEW_DEGREES[degrees] ?? NaN;
  return (
    1.95996 + (2.37227 + (2.8225 + (2.55585 + 1.58953 / degrees) / degrees) / degrees) / degrees
  );
}

/**
 * The half-width for a ratio of sums over independent batches (Cochran 1977, §6.4).
 *
 * @param residuals The sum over the batches of (numerator − ratio × denominator)².
 */
export function ratioHalfWidth(residuals: number, denominator: number, batches: number): number {
  const variance = (Math.max(0, residuals) * batches) / (batches - 1);
  return (studentQuantile(batches - 1) * Math.sqrt(variance)) / denominator;
}
