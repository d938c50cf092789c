import type { Restorable, Tape } from '@queuedrift/core';
import { Resolvent, settleGrid } from '@queuedrift/core/grid';
import { sumOf, type Setup } from '../model/setup.js';
import { Grid } from './grid.js';
import { HIGHER, isMarkov, LOWER, OWN, type Plan, type Rules } from './layout.js';
import { phaseCount } from './phases.js';
import { choosePlan, FINEST, hasDrifted, rulesOf, wantedScvs } from './plan.js';
import { setRates, type Surroundings } from './rates.js';

export interface Settings {
  readonly simd: boolean;
  /** The most phases of a time, if the model sets it. */
  readonly resolution: number | undefined;
  /** The report step, and the most work for one, in cells swept. */
  readonly step: number;
  readonly work: number;
}

/** A grid starts this far past the initial count, and grows by this factor. A small buffer it takes whole. */
const FIRST_TOP = 8;
const GROWTH = 1.5;
const SMALL_ROOM = 32;
/** The probability allowed on an edge: far from the end of the buffer, and near it, where losses count. */
const EDGE = 1e-10;
const EDGE_WITH_PHASES = 1e-7;
const EDGE_NEAR_ROOM = 1e-22;
/** The share of a report step's work that phases may take in a short interval, of which there can be many. */
const LEAST_SHARE = 0.03;
/** The most multiplications and doubles for one steady state. */
const MOST_STEADY_COST = 4e9;
const MOST_STEADY_MEMORY = 6e7;

/** The joint distribution of one class and those above it, on a grid that grows to hold it. */
export class Level implements Restorable {
  readonly rules: Rules;
  /** Undefined until the first conditions are known. */
  grid: Grid | undefined;
  values: Float64Array = new Float64Array(0);
  private detail: number;
  private planned: number[] = [1, 1, 1, 1, 1];
  private previous: Grid | undefined;

  constructor(
    private readonly setup: Setup,
    readonly own: number,
    private readonly settings: Settings,
  ) {
    this.rules = rulesOf(setup, own);
    this.detail = settings.resolution ?? FINEST;
  }

  /** Sets the rates, on a grid fit for them. Undefined if that would be too large. */
  prepare(around: Surroundings, higherTop: number = 0, ownTop: number = 0): Grid | undefined {
    const { grid, rules, own, setup } = this;
    const wanted = wantedScvs(around.traffic, own, rules.blocked);
    const least = grid?.layout.plan ?? {
      higherTop: sumOf(setup.initial, own) + FIRST_TOP,
      ownTop: setup.initial[own] + FIRST_TOP,
    };
    const tops = {
      higherTop: fit(Math.max(higherTop, least.higherTop), rules.higherRoom),
      ownTop: fit(Math.max(ownTop, least.ownTop), rules.ownRoom),
    };
    const grows = tops.higherTop > least.higherTop || tops.ownTop > least.ownTop;
    if (!grid || grows || hasDrifted(this.planned, wanted)) {
      this.planned = wanted;
      if (!this.replan(tops)) return undefined;
    }
    const ready = this.grid as Grid;
    setRates(ready.layout, around, ready.chain.rates, ready.noise);
    return ready;
  }

  /** Moves on, leaving the time spent in the grid's `spent`. False if the grid would be too large. */
  advance(around: Surroundings, duration: number, reach: [higher: number, own: number]): boolean {
    const { step, work } = this.settings;
    for (let grid = this.prepare(around, ...reach); grid;) {
      const { higherTop, ownTop } = grid.layout.plan;
      const isWhole = higherTop === this.rules.higherRoom && ownTop === this.rules.ownRoom;
      const moved = isWhole ? this.values : this.values.slice();
      const budget = work * Math.max(isMarkov(grid.layout.plan) ? 1 : LEAST_SHARE, duration / step);
      if (!grid.stepper.tryAdvance(moved, duration, grid.spent, budget)) {
        grid = this.coarsen(around);
        continue;
      }
      const tops = isWhole
        ? undefined
        : (this.outgrown(grid, moved, 1) ?? this.outgrown(grid, grid.spent, duration));
      if (!tops) return Boolean((this.values = moved));
      grid = this.prepare(around, ...tops);
    }
    return false;
  }

  /** Goes to the steady state, showing each trial to `check`. False if the grid would be too large. */
  settle(around: Surroundings, check: (grid: Grid) => void): boolean {
    for (let grid = this.prepare(around); grid;) {
      const { cost, memory } = new Resolvent(grid.chain);
      if (cost > MOST_STEADY_COST || memory > MOST_STEADY_MEMORY) {
        grid = this.coarsen(around);
        continue;
      }
      this.values = this.initialValues(grid);
      settleGrid(grid.chain, this.values);
      check(grid);
      const tops = this.outgrown(grid, this.values, 1);
      if (!tops) return true;
      grid = this.prepare(around, ...tops);
    }
    return false;
  }

  save(tape: Tape): void {
    const plan = this.grid?.layout.plan;
    tape.write(this.detail);
    tape.write(plan?.ownTop ?? 0);
    if (!plan) return;
    tape.write(plan.higherTop);
    tape.writeArray(plan.scvs);
    tape.writeArray(this.planned);
    tape.writeArray(this.values);
  }

  restore(tape: Tape): void {
    this.detail = tape.read();
    const ownTop = tape.read();
    if (ownTop === 0) {
      [this.previous, this.grid] = [this.grid ?? this.previous, undefined];
      return;
    }
    const higherTop = tape.read();
    const scvs = this.planned.map(() => tape.read());
    this.planned = scvs.map(() => tape.read());
    const { size } = this.use({ higherTop, ownTop, scvs }).chain;
    if (this.values.length !== size) this.values = new Float64Array(size);
    tape.readArray(this.values);
  }

  /** Larger tops, if `weights`, which add up to `total`, reach an edge of the grid. */
  private outgrown(grid: Grid, weights: Float64Array, total: number): [number, number] | undefined {
    const { higherTop, ownTop } = grid.layout.plan;
    const [higherEdge, ownEdge] = grid.edges(weights);
    const far = isMarkov(grid.layout.plan) ? EDGE : EDGE_WITH_PHASES;
    const next = (top: number, room: number, edge: number): number =>
      top < room && edge > total * (room < 1.75 * top ? EDGE_NEAR_ROOM : far) ? GROWTH * top : top;
    const higher = next(higherTop, this.rules.higherRoom, higherEdge);
    const own = next(ownTop, this.rules.ownRoom, ownEdge);
    return higher > higherTop || own > ownTop ? [higher, own] : undefined;
  }

  /** Gives up phases to save work. Undefined if none are left. */
  private coarsen(around: Surroundings): Grid | undefined {
    const { plan } = (this.grid as Grid).layout;
    if (isMarkov(plan)) return undefined;
    const regular = Math.max(1, ...plan.scvs.filter((scv) => scv < 1).map(phaseCount));
    this.detail = Math.floor(regular / 2);
    return this.replan(plan) ? this.prepare(around) : undefined;
  }

  private replan(tops: Omit<Plan, 'scvs'>): boolean {
    const insist = this.settings.resolution !== undefined;
    const plan = choosePlan(this.rules, tops, this.planned, this.detail, insist);
    if (!plan) return false;
    const old = this.grid;
    const grid = this.use(plan);
    if (grid !== old) this.values = old ? grid.adopt(old, this.values) : this.initialValues(grid);
    return true;
  }

  /** The scheduler goes back over an interval, so the last grid is kept beside the present one. */
  private use(plan: Plan): Grid {
    const matches = (grid: Grid | undefined): grid is Grid =>
      grid?.layout.plan.higherTop === plan.higherTop &&
      grid.layout.plan.ownTop === plan.ownTop &&
      grid.layout.plan.scvs.every((scv, i) => scv === plan.scvs[i]);
    if (matches(this.grid)) return this.grid;
    const grid = matches(this.previous)
      ? this.previous
      : new Grid(this.rules, plan, this.settings.simd);
    [this.previous, this.grid] = [this.grid, grid];
    return grid;
  }

  private initialValues({ layout, chain }: Grid): Float64Array {
    const { initial } = this.setup;
    const [higher, own] = [sumOf(initial, this.own), initial[this.own]];
    const isBlocked = this.rules.blocked && own === 0 && sumOf(initial) > 0;
    const values = new Float64Array(chain.size);
    for (const [line, share] of layout.sharesAt(
      higher,
      higher > 0 ? HIGHER : isBlocked ? LOWER : OWN,
      true,
    ))
      values[chain.starts[line] + own] = share;
    return values;
  }
}

/** A top that would come close to the end of the buffer takes it all. */
function fit(top: number, room: number): number {
  return room <= Math.max(SMALL_ROOM, top + FIRST_TOP) ? room : Math.ceil(top);
}
