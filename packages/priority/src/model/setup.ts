import {
  QueuedriftError,
  readQueue,
  type Fields,
  type Queue,
  type QueueParameters,
  type StationPlace,
} from '@queuedrift/core';
import * as z from '@queuedrift/core/zod';

export interface PriorityParameters extends QueueParameters {
  readonly preemption?: 'resume' | 'none';
  readonly capacityByClass?: ReadonlyMap<string, number>;
}

/** A station's parameters by class, with defaults filled in. `capacity` is the shared buffer's. */
export interface Setup extends Queue {
  readonly preemptive: boolean;
  /** The most jobs of each class: its own buffer, the shared one, or Infinity. */
  readonly room: readonly number[];
}

type Keys = Fields['queue'] & {
  preemption: z.ZodMiniOptional<z.ZodMiniEnum<{ resume: 'resume'; none: 'none' }>>;
  capacityByClass: z.ZodMiniOptional<
    z.ZodMiniType<ReadonlyMap<string, number>, Readonly<Record<string, number>>>
  >;
};

export function priorityParameters(fields: Fields): z.ZodMiniObject<Keys, z.core.$strict> {
  return z.strictObject({
    ...fields.queue,
    preemption: z.optional(z.enum(['resume', 'none'])),
    capacityByClass: z.optional(fields.byClass(fields.capacity)),
  });
}

/** Reads the parameters, or throws `invalid-model`. */
export function readSetup(parameters: PriorityParameters, place: StationPlace): Setup {
  const { capacity, capacityByClass, preemption } = parameters;
  if (capacity !== undefined && capacityByClass) {
    throw new QueuedriftError('invalid-model', {
      path: [...place.path, 'capacityByClass'],
      found: `separate buffers stand beside a shared capacity of ${capacity}`,
      remedy: 'Give capacity or capacityByClass, not both',
    });
  }
  const queue = readQueue(parameters, place);
  const room = place.classes.map((name) => capacityByClass?.get(name) ?? queue.capacity);
  const over = queue.initial.findIndex((count, k) => count > room[k]);
  if (over < 0) return { ...queue, preemptive: preemption !== 'none', room };
  throw new QueuedriftError('invalid-model', {
    path: [...place.path, 'initial'],
    found: `${queue.initial[over]} jobs of class "${place.classes[over]}" do not fit in its buffer of ${room[over]}`,
    remedy: 'Lower initial, or raise capacityByClass',
  });
}

/** The sum of the first `count` values. */
export function sumOf(values: ArrayLike<number>, count: number = values.length): number {
  let sum = 0;
  for (let k = 0; k < count; k++) sum += values[k];
  return sum;
}

/** The most jobs of the first `count` classes together. */
export function roomOf({ capacity, room }: Setup, count: number = room.length): number {
  return Math.min(capacity, sumOf(room, count));
}
