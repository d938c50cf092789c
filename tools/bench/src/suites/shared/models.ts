import {
  createFramework,
  type Framework,
  type ModelInput,
  type Result,
  type SolveOptions,
} from '@queuedrift/core';
import { fifo } from '@queuedrift/fifo';
import { jumpPriority } from '@queuedrift/jump-priority';
import { multiserver } from '@queuedrift/multiserver';
import { network } from '@queuedrift/network';
import { priority } from '@queuedrift/priority';
import { sdn } from '@queuedrift/sdn';
import { simulator } from '@queuedrift/simulator';

export const framework = createFramework([
  fifo,
  multiserver,
  priority,
  jumpPriority,
  network,
  sdn,
  simulator,
]) as Framework;

export const solve = (model: ModelInput, options?: SolveOptions): Result =>
  framework.solve(model, options);

/** A figure of the station `q` at the end. */
export const finalOf = (
  { stations }: Result,
  figure: string = 'meanCount',
  id: string = 'q',
): number => [stations[id][figure] as number[]].flat().at(-1) ?? NaN;

/** The mean of `squareWave()` at its end, from the chain's forward equations. */
export const EXACT_MEAN = 21.376238;

/** M/M/1/N whose load is 0.25 and 2 in turn, for 10 units of time each. `speed` multiplies every rate. */
export function squareWave({ capacity = 30, speed = 1, end = 100, step = 1 } = {}): ModelInput {
  return {
    horizon: { end, step },
    sources: [
      {
        to: 'q',
        rate: {
          steps: [
            [0, 0.25 * speed],
            [10, 2 * speed],
          ],
          period: 20,
        },
      },
    ],
    stations: { q: { type: 'fifo', capacity, service: { rate: speed } } },
  };
}
