import type { Engine } from '../engine/engine.js';
import { SIMULATION_LIMITS } from '../limits.js';
import type { Batch } from '../measure/fields.js';
import { TASK_EVENTS, USUAL_EVENTS, type Design, type Plan, type TaskResult } from './design.js';
import { noSteadyState, tooManyJobs } from './refusals.js';
import type { Settings } from './settings.js';
import { Settling } from './settling.js';

const FIRST_STAGE = { events: 1e5, eventsPerStation: 2000 };
const SLICES = 64;
const BATCHES_PER_STAGE = 4;
const LEAST_BATCHES = { perRun: 8, inAll: 16 };

/** Stages in a row: one could be a single very long service. */
const RUNAWAY_STAGES = 3;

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
    for (let runaway = 0; ; stage *= 2) {
      const since = engine.clock.now;
      const { present } = engine.jobs;
      const unsettled = this.findUnsettled(stage);
      if (engine.calendar.nextTime === Infinity)
        return { cost: engine.events + 1, perTask: 1, usual: 2, warmUp: 4 * stage, batchLength: 1 };
      const plan = this.plan(stage, engine.clock.now - since);
      if (unsettled.length === 0) return plan;
      const growing = unsettled.find((station) => station.isRunningAway);
      runaway = growing && engine.jobs.present > present ? runaway + 1 : 0;
      if (growing && runaway === RUNAWAY_STAGES) throw noSteadyState(engine, growing.host, true);
      if (4 * stage <= settings.maxEvents * SIMULATION_LIMITS.shareOfOneRun) continue;
      const unbounded = !this.closed && unsettled.find((station) => station.isUnbounded);
      if (unbounded) throw noSteadyState(engine, unbounded.host, false);
      // A queue that cannot grow for ever has a steady state, however slowly it gets there.
      return { ...plan, unsettled: unsettled[0].host.path };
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

  private findUnsettled(events: number): Settling[] {
    const stations = this.engine.hosts.map((host) => new Settling(host));
    for (let slice = 0; slice < SLICES; slice++) {
      this.runEvents(events / SLICES);
      for (const station of stations) station.takeSlice();
    }
    this.engine.meters.takeBatch();
    return stations.filter((station) => station.isCorrelated);
  }
}
