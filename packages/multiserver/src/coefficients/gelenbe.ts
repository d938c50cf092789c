import type { Diffusion } from '@queuedrift/core';
import type { Rates } from './rates.js';

/**
 * Czachórski, Fourneau, Nycz and Pekergin (2008), (3): n servers are busy while n − 1 < x ≤ n.
 * The paper leaves the upper barrier at the rate of one server; it is that of all of them.
 */
export function gelenbeDiffusion(rates: Rates): Diffusion {
  const { arrival, serviceScv, top } = rates;
  const arrivalScv = rates.inflow.totalScv;
  const countAt = (position: number): number => Math.max(1, Math.ceil(position));
  return {
    drift: (x) => arrival * rates.willing(countAt(x) - 1) - rates.leaving(countAt(x)),
    variance(x) {
      const count = countAt(x);
      const willing = rates.willing(count - 1);
      const arriving = arrival * willing * (1 + willing * (arrivalScv - 1));
      return arriving + rates.leaving(count) + rates.serving(count) * (serviceScv - 1);
    },
    uniformFrom: rates.uniformFrom,
    lower: { kind: 'holding', rate: arrival * rates.willing(0) },
    upper: { kind: 'holding', rate: top < Infinity ? rates.leaving(top) : 0 },
  };
}
