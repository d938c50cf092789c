import {
  findSchedules,
  Interval,
  joinTimelines,
  Scheduler,
  type Problem,
  type System,
  type Tape,
} from '@queuedrift/core';
import { Journeys } from '../journey/journeys.js';
import { writeSide } from './figures.js';
import type { Pair } from './pair.js';
import { warnOfRange } from './warnings.js';
import { PairState } from './state.js';

/** A closed network of two stations. */
export class ClosedNetwork implements System {
  private readonly state: PairState;
  private readonly scheduler: Scheduler;
  private readonly instant = new Interval();

  constructor(
    private readonly problem: Problem,
    private readonly pair: Pair,
  ) {
    const schedules = [
      ...problem.model.routes.map(({ probability }) => probability),
      ...pair.sides.flatMap(({ entry }) =>
        findSchedules(entry.parameters).map(({ schedule }) => schedule),
      ),
    ];
    warnOfRange(problem, pair);
    this.state = new PairState(problem, pair);
    this.scheduler = new Scheduler(
      this.state,
      joinTimelines(schedules),
      problem.tolerance,
      problem.work,
    );
  }

  step(limit: number): number {
    return this.scheduler.step(limit);
  }

  observe(row: number): void {
    const { problem, state } = this;
    const { sides, population } = this.pair;
    const instant = this.instant.set(problem.times[row]);
    sides.forEach((side, i) => {
      const served = state.served[i];
      const arrived = served - state.crossed[i] + state.crossed[1 - i];
      const count = i === 0 ? state.count : state.other;
      writeSide(
        { side, other: sides[1 - i], count, population, instant, arrived, served },
        problem.recordOf(side.entry),
        row,
      );
    });
  }

  settle(): void {
    this.state.settle(this.instant);
    this.observe(0);
  }

  finish(): void {
    new Journeys(this.problem).report([]);
  }

  save(tape: Tape): void {
    this.scheduler.save(tape);
  }

  restore(tape: Tape): void {
    this.scheduler.restore(tape);
  }
}
