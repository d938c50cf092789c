import {
  QueuedriftError,
  requireExponentialService,
  singleServerStation,
  unsupportedApproximation,
  type DiffusionStation,
  type StationContext,
} from '@queuedrift/core';
import { readSetup, type PriorityParameters } from '../model/setup.js';
import { PriorityStation } from './station.js';

export function createStation(
  parameters: PriorityParameters,
  context: StationContext,
): DiffusionStation {
  const setup = readSetup(parameters, context);
  const { approximation } = context;
  if (approximation !== 'refined' && approximation !== 'gelenbe')
    throw unsupportedApproximation(approximation, 'a priority station', ['gelenbe']);
  if (setup.room.length > 1 || approximation !== 'refined')
    return new PriorityStation(setup, context);
  return singleServerStation({ ...setup, capacity: setup.room[0] }, context, {
    observe({ serviceRate, serviceScv }, { total }, row) {
      total.set('meanCompletion', row, 1 / serviceRate);
      total.set('stdCompletion', row, Math.sqrt(serviceScv) / serviceRate);
    },
  });
}

/** The grid of two classes with exponential times is their exact chain. */
export function createExact(
  parameters: PriorityParameters,
  context: StationContext,
): DiffusionStation {
  requireExponentialService(parameters, context);
  if (context.classes.length <= 2)
    return createStation(parameters, { ...context, approximation: 'refined' });
  throw new QueuedriftError('unsupported', {
    path: ['classes'],
    found: `${context.classes.length} classes reach the priority station "${context.id}", and its exact chain holds two`,
    remedy: 'Use the method "simulation" to check this model',
  });
}
