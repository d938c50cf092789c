import { isQueuedriftError, type Run } from '@queuedrift/core';
import { setPath } from '../path.js';
import type { Periods } from './periods.js';
import type { Trials } from './trials.js';

/** The values that a period may have: whole numbers of a unit. */
export interface Levels {
  readonly least: number;
  /** A level that meets the goals if every period has it. */
  readonly enough: number;
  valueOf(level: number): number;
}

/**
 * Lowers a constant staffing, period by period, until no single period can lose a unit. Every
 * schedule that it keeps has met the goals in a solve of the whole horizon, so the queue that one
 * period leaves to the next is allowed for. The end is a local optimum.
 */
export class Staffing {
  private current: number[];

  constructor(
    private readonly trials: Trials,
    private readonly periods: Periods,
    private readonly levels: Levels,
  ) {
    this.current = periods.starts.map(() => levels.enough);
  }

  async run(): Promise<number[]> {
    const { least, enough } = this.levels;
    for (let cut = 2 ** Math.floor(Math.log2((enough - least) / 4)); cut > 1; cut /= 2) {
      await this.lowerTogether(cut);
      // A period that took a deep cut may lean on its neighbour, which then could never come
      // down. Giving some back lets the two come down together.
      this.current = this.current.map((level) => Math.min(enough, level + cut / 2));
    }
    await this.lowerTogether(1);
    while (await this.lowerSingly());
    return this.valuesOf(this.current);
  }

  /** Cuts all periods at once, again and again, leaving out those at or next to a failure. */
  private async lowerTogether(cut: number): Promise<void> {
    const { least } = this.levels;
    let moving = this.current.map((level) => level > least);
    while (moving.includes(true)) {
      const lower = this.current.map((level, p) =>
        moving[p] ? Math.max(least, level - cut) : level,
      );
      const { met, result } = await this.trials.run(this.periods.modelOf(this.valuesOf(lower)));
      if (met) {
        this.current = lower;
        moving = moving.map((moves, p) => moves && lower[p] > least);
      } else if (result) {
        const failed = this.periods.outcomes(result).map((goals) => goals.some(({ met }) => !met));
        moving = withoutBlamed(moving, failed);
      } else return;
    }
  }

  /** Tries each period in turn with one unit less. Returns true if any could do with that. */
  private async lowerSingly(): Promise<boolean> {
    let lowered = false;
    let run = this.startRun();
    for (let p = 0; p < this.current.length; p++) {
      if (this.current[p] <= this.levels.least) continue;
      const lower = this.current.with(p, this.current[p] - 1);
      if (run && (await this.failsSoon(run, lower, p))) continue;
      if (!(await this.trials.run(this.periods.modelOf(this.valuesOf(lower)))).met) continue;
      this.current = lower;
      run = this.startRun();
      lowered = true;
    }
    return lowered;
  }

  /** The present schedule, to be stepped; undefined if only whole solves can judge the goals. */
  private startRun(): Run | undefined {
    const { framework, goals, options } = this.trials;
    if (goals.some((goal) => goal.summary)) return undefined;
    try {
      return framework.start(this.periods.modelOf(this.valuesOf(this.current)), options);
    } catch (error) {
      if (isQueuedriftError(error, 'unsupported')) return undefined;
      throw error;
    }
  }

  /** Solves only the periods around `p`, from a saved state: that is where most cuts fail. */
  private async failsSoon(run: Run, levels: readonly number[], p: number): Promise<boolean> {
    const { trials, periods } = this;
    await trials.count();
    const state = run.advanceTo(periods.starts[Math.max(0, p - 1)]).save();
    const end = periods.starts[p + 2] ?? periods.end;
    const model = setPath(periods.modelOf(this.valuesOf(levels)), ['horizon', 'end'], end);
    try {
      return !trials.judge(
        trials.framework.start(model, trials.options, state).advanceTo().result(),
      ).met;
    } catch (error) {
      if (isQueuedriftError(error) && error.code !== 'aborted') return false;
      throw error;
    }
  }

  private valuesOf(levels: readonly number[]): number[] {
    return levels.map((level) => this.levels.valueOf(level));
  }
}

/** A failure is laid on its own period if that was cut, and otherwise on the nearest that were. */
function withoutBlamed(moving: readonly boolean[], failed: readonly boolean[]): boolean[] {
  const still = [...moving];
  failed.forEach((fails, p) => {
    if (!fails || (!moving[p] && failed[p - 1])) return;
    for (let gap = 0; gap < moving.length; gap++) {
      const near = [p - gap, p + gap].filter((q) => moving[q]);
      for (const q of near) still[q] = false;
      if (near.length > 0) return;
    }
  });
  return still;
}
