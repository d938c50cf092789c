/**
 * The peakedness of a renewal stream, less one: half the excess of its count's variance-to-mean
 * ratio over a Poisson stream's, in a window of exponential length that holds `jobs` on average.
 * It runs from 0 in a short window to (scv − 1)/2 in a long one.
 *
 * Source: z = 1/(1 − φ(1/T)) − λT, for the GI/M/∞ queue (Takács, 1962), with the transform φ of a
 * balanced hyperexponential above an scv of 1 and of a gamma below.
 */
export function excessPeakedness(scv: number, jobs: number): number {
  if (scv === 1 || !(jobs > 0)) return 0;
  if (scv > 1) return (scv - 1) / 2 / (1 + (scv + 1) / (2 * jobs));
  if (jobs > 1e6) return (scv - 1) / 2;
  const exponent = scv > 0 ? Math.log1p(scv / jobs) / scv : 1 / jobs;
  return 1 / Math.expm1(exponent) - jobs;
}
