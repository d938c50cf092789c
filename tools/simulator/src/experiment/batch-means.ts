import { QueuedriftError } from '@queuedrift/core';
import type { Engine } from '../engine/engine.js';
import type { Host } from '../engine/host.js';
import { SIMULATION_LIMITS } from '../limits.js';
import { FIELD, type Batch } from '../measure/fields.js';
import { TASK_EVENTS, USUAL_EVENTS, type Design, type Plan, type TaskResult } from './design.js';
import { RAISE_LIMIT, tooManyJobs } from './refusals.js';
import type { Settings } from './settings.js';

const FIRST_STAGE = { events: 1e5, eventsPerStation: 2000 };
const SLICES = 64;
const BATCHES_PER_STAGE = 4;
const LEAST_BATCHES = { perRun: 8, inAll: 16 };

/**
 * Whether successive means still remember each other, by von Neumann's ratio. Independent means
 * give a correlation of 0 ± 1/8; one of 1/2 means that a slice is about one relaxation time long.
 */
function isCorrelated(means: readonly number[]): boolean {
  const mean = means.reduce((a, b) => a + b, 0) / means.length;
  let spread = 0;
  let steps = 0;
  means.forEach((value, i) => {
    spread += (value - mean) ** 2;
    if (i > 0) steps += (value - means[i - 1]) ** 2;
  });
  // A station with no chance in it repeats itself, and the slices beat against its cycle.
  return spread > means.length * (1e-3 * mean) ** 2 && 1 - steps / (2 * spread) > 0.5;
}

const isUnbounded = ({ station }: Host): boolean => (station.capacity ?? Infinity) === Infinity;

/**
 * The steady state by batch means. A pilot run doubles its length until slices of its second half
 * are nearly independent at every station. Each task is then a run of its own: a warm-up of three
 * quarters of the pilot, and batches of 16 slices each.
 */
export class BatchMeans implements Design {
  readonly follows = false;
  readonly windows = [1];

  constructor(
    private readonly engine: Engine,
    private readonly settings: Settings,
    private readonly closed: boolean,
  ) {}

  pilot(): Plan {
    const { engine, settings } = this;
    let stage = Math.max(FIRST_STAGE.events, FIRST_STAGE.eventsPerStation * engine.hosts.length);
    this.warmUp(stage);
    for (; ; stage *= 2) {
      const since = engine.clock.now;
      const unsettled = this.findUnsettled(stage);
      if (engine.calendar.nextTime === Infinity)
        return { cost: engine.events + 1, perTask: 1, usual: 2, warmUp: 4 * stage, batchLength: 1 };
      if (!unsettled) return this.plan(stage, engine.clock.now - since);
      if (4 * stage <= settings.maxEvents * SIMULATION_LIMITS.shareOfOneRun) continue;
      // A queue that cannot grow for ever has a steady state, however slowly it gets there.
      if (this.closed || !isUnbounded(unsettled))
        return { ...this.plan(stage, engine.clock.now - since), unsettled: unsettled.path };
      throw new QueuedriftError('no-steady-state', {
        path: unsettled.path,
        found: `the queue had not settled after ${engine.events} events, when it held ${unsettled.meter.total.count} jobs`,
        remedy: `If its load is 1 or more, lower it, or add a capacity or a horizon; if just under 1, ${RAISE_LIMIT}`,
      });
    }
  }

  run({ warmUp = 0, batchLength = 1 }: Plan, count: number): TaskResult {
    const { engine } = this;
    this.warmUp(warmUp);
    const batches: Batch[] = [];
    while (batches.length < count) {
      // Far from time 0 a short batch would be lost in rounding.
      const end = engine.clock.now + Math.max(batchLength, 1e-9 * engine.clock.now);
      if (!engine.runUntil(end, Infinity)) throw tooManyJobs(engine, 'no-steady-state');
      engine.clock.now = end;
      engine.meters.catchUp();
      batches.push(engine.meters.takeBatch());
    }
    return { batches, events: engine.events };
  }

  private plan(stage: number, duration: number): Plan {
    const events = stage / BATCHES_PER_STAGE;
    const warmUp = 1.5 * stage;
    const perTask = Math.max(LEAST_BATCHES.perRun, Math.floor(TASK_EVENTS / events));
    const cost = events + warmUp / perTask;
    const affordable = Math.floor(Math.min(USUAL_EVENTS, this.settings.maxEvents) / cost);
    const usual = Math.max(LEAST_BATCHES.inAll, affordable - (affordable % perTask));
    return { cost, perTask, usual, warmUp, batchLength: duration / BATCHES_PER_STAGE };
  }

  /** Starts a run, and discards what its first events measure. */
  private warmUp(events: number): void {
    const { clock, meters } = this.engine;
    this.engine.reset();
    clock.row = 0;
    clock.averaging = true;
    this.runEvents(events);
    meters.takeBatch();
  }

  private runEvents(events: number): void {
    const { engine } = this;
    engine.runUntil(Infinity, engine.events + events);
    if (engine.crowded) throw tooManyJobs(engine, 'no-steady-state');
    engine.meters.catchUp();
  }

  private findUnsettled(events: number): Host | undefined {
    const { hosts, meters } = this.engine;
    const means = hosts.map((): number[] => []);
    for (let slice = 0; slice < SLICES; slice++) {
      this.runEvents(events / SLICES);
      hosts.forEach(({ meter: { total } }, i) => {
        means[i].push(total.sums[FIELD.count] / total.sums[FIELD.weight]);
        total.sums.fill(0);
      });
    }
    meters.takeBatch();
    const unsettled = hosts.filter((_, i) => isCorrelated(means[i]));
    return unsettled.find(isUnbounded) ?? unsettled[0];
  }
}
