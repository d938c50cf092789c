import { QueuedriftError, showValue } from '@queuedrift/core';
import type { Engine } from '../engine/engine.js';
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
