import type { CountDistribution } from '@queuedrift/core';
import type { Buffers } from '../model/buffers.js';
import { HIGH_ARRIVAL, HIGH_SERVICE, LOW_ARRIVAL, LOW_SERVICE } from '../model/rates.js';
import { settleBirthDeath } from './birth-death.js';

/** The high buffer, as it would settle if the low count stood still. */
export interface Split {
  readonly high: CountDistribution;
  /** The rates at which the low count then rises, while it has room, and falls. */
  readonly up: number;
  readonly down: number;
}

/** Melikov, Rustamov, Jafarzade and Sztrik (2016), (2.16) and (2.18); (3.6) and (3.7). */
export function splitAt(buffers: Buffers, rates: Float64Array, low: number): Split {
  const high = settleBirthDeath({
    top: Math.min(buffers.high, buffers.total - low),
    ratio(count) {
      const entering = rates[HIGH_ARRIVAL] + rates[LOW_ARRIVAL] * buffers.jumpChance(count, low);
      return entering && entering / rates[HIGH_SERVICE];
    },
  });
  const joins = high.expect((count) =>
    buffers.shared && !buffers.lowHasRoom(count, low) ? 0 : 1 - buffers.jumpChance(count, low),
  );
  return { high, up: rates[LOW_ARRIVAL] * joins, down: rates[LOW_SERVICE] * high.at(0) };
}
