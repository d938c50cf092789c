import { QueuedriftError, showValue } from '@queuedrift/core';
import type { Engine } from '../engine/engine.js';
import type { Host } from '../engine/host.js';
import { SIMULATION_LIMITS } from '../limits.js';
import type { Settings } from './settings.js';

export const RAISE_LIMIT = 'raise maxEvents (--max-events)';

export function tooManyEvents(found: string, { maxEvents }: Settings): QueuedriftError {
  const most = showValue(maxEvents * SIMULATION_LIMITS.shareOfOneRun);
  return new QueuedriftError('limit-exceeded', {
    path: ['horizon', 'end'],
    found: `${found}, and a replication may have ${most} events`,
    remedy: `Simulate a shorter horizon, or ${RAISE_LIMIT} from ${showValue(maxEvents)}`,
  });
}

export function noSteadyState(
  { events }: Engine,
  { path, meter }: Host,
  growing: boolean,
): QueuedriftError {
  const remedy = 'lower it, or add a capacity or a horizon';
  return new QueuedriftError('no-steady-state', {
    path,
    found: `the queue ${growing ? 'was still growing steadily' : 'had not settled'} after ${events} events, when it held ${meter.total.count} jobs`,
    remedy: growing
      ? `Its load is above 1: ${remedy}`
      : `If its load is 1 or more, ${remedy}; if just under 1, ${RAISE_LIMIT}`,
  });
}

export function tooManyJobs(
  engine: Engine,
  code: 'limit-exceeded' | 'no-steady-state',
): QueuedriftError {
  const fullest = engine.hosts.reduce((a, b) =>
    b.meter.total.count > a.meter.total.count ? b : a,
  );
  return new QueuedriftError(code, {
    path: fullest.path,
    found: `the queue had grown to ${fullest.meter.total.count} jobs by time ${showValue(engine.clock.now)}, and a simulation can hold ${SIMULATION_LIMITS.jobs}`,
    remedy: `Lower the load, give the station a smaller capacity, or ${code === 'no-steady-state' ? 'add a' : 'shorten the'} horizon`,
  });
}
