import { OWN, type Layout } from './layout.js';
import { EVENT, type Transition } from './transitions.js';

const SERVED: readonly number[] = [EVENT.higherServed, EVENT.ownServed, EVENT.lowerServed];

/** Transitions of one event on one channel, as the ranges of cells that they leave. */
export interface EventGroup {
  readonly event: number;
  readonly channel: number;
  /** True for the departure of the last higher job. */
  readonly clears: boolean;
  /** By transition: its first cell; the cell after its last, or −1 at the end of a line; its weight. */
  readonly firsts: number[];
  readonly stops: number[];
  readonly weights: number[];
  /** The transitions whose first cell leads to an idle server. */
  readonly toIdle: number[];
}

export function groupEvents(
  { lines }: Layout,
  starts: Int32Array,
  transitions: readonly Transition[],
): EventGroup[] {
  const groups = new Map<number, EventGroup>();
  for (const { event, from, to, first, last, step, channel, weight } of transitions) {
    if (event === EVENT.none) continue;
    const unopposed = lines[to].higher === 0 && SERVED.includes(event);
    const clears = unopposed && event === EVENT.higherServed;
    const key = 32 * channel + 2 * event + Number(clears);
    let group = groups.get(key);
    if (!group) {
      group = { event, channel, clears, firsts: [], stops: [], weights: [], toIdle: [] };
      groups.set(key, group);
    }
    if (unopposed && first + step === 0 && lines[to].server === OWN)
      group.toIdle.push(group.firsts.length);
    const stop = starts[from] + last + 1;
    group.firsts.push(starts[from] + first);
    group.stops.push(stop < starts[from + 1] ? stop : -1);
    group.weights.push(weight);
  }
  return [...groups.values()];
}
