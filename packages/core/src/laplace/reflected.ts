/** A diffusion with constant coefficients that starts at `initial` and is reflected at 0. */
export interface ReflectedDiffusion {
  readonly drift: number;
  readonly variance: number;
  readonly initial: number;
}

/** ln P(Z > x) for a standard normal Z: a series near the middle, Laplace's continued fraction beyond. */
function logNormalTail(x: number): number {
  if (x < 0) return Math.log1p(-Math.exp(logNormalTail(-x)));
  const logDensity = -(x * x) / 2 - Math.log(2 * Math.PI) / 2;
  let value = x;
  if (x > 2) {
    for (let n = 120; n > 0; n--) value = x + n / value;
    return logDensity - Math.log(value);
  }
  for (let n = 1, term = x; n < 40; n++) value += term *= (x * x) / (2 * n + 1);
  return Math.log(0.5 - Math.exp(logDensity) * value);
}

/**
 * P(X(time) ≤ position) in closed form (Czachórski, Nycz and Pekergin 2009, after (2), with the
 * square root and the sign that the print lacks). The process spends no time at 0, so it stands
 * for a queue only under heavy load.
 */
export function reflectedDistribution(
  { drift, variance, initial }: ReflectedDiffusion,
  position: number,
  time: number,
): number {
  const spread = Math.sqrt(variance * time);
  const centre = initial + drift * time;
  if (position < 0) return 0;
  if (spread === 0) return position >= centre ? 1 : 0;
  const free = Math.exp(logNormalTail((centre - position) / spread));
  const image = (2 * drift * position) / variance + logNormalTail((position + centre) / spread);
  return Math.max(0, free - Math.exp(image));
}
