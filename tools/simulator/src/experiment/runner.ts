import type { Problem } from '@queuedrift/core';
import { Engine } from '../engine/engine.js';
import { BatchMeans } from './batch-means.js';
import type { Design, Plan, TaskResult } from './design.js';
import { Replications } from './replications.js';
import type { Settings } from './settings.js';

/** A share of the replications, with a stream of random numbers of its own. */
export interface Task {
  readonly index: number;
  readonly replications: number;
}

const PILOT_STREAM = -1;

/** Runs tasks. A task gives the same result on any runner of the model, whatever ran before. */
export class Runner {
  readonly engine: Engine;
  readonly design: Design;

  constructor(
    problem: Problem,
    private readonly settings: Settings,
  ) {
    this.engine = new Engine(problem, settings.replay);
    this.design =
      problem.model.horizon || settings.replay
        ? new Replications(problem, this.engine, settings)
        : new BatchMeans(this.engine, settings, problem.model.sources.length === 0);
  }

  pilot(): Plan {
    this.engine.generator.seed(this.settings.seed, PILOT_STREAM);
    return this.design.pilot();
  }

  run(plan: Plan, { index, replications }: Task): TaskResult {
    this.engine.generator.seed(this.settings.seed, index);
    return this.design.run(plan, replications);
  }
}
