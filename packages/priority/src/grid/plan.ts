import { roomOf, type Setup } from '../model/setup.js';
import type { Traffic } from '../model/traffic.js';
import { cellsOf, type Plan, type Rules } from './layout.js';

/** The most cells of one grid. */
export const MOST_CELLS = 1.2e6;

/**
 * Degrees of detail, finest first: the most phases of a regular time, and the most cells at which
 * that is worth its cost. At 1 only the two phases of a variable time are left, and at 0 none.
 */
const DETAILS: readonly (readonly [phases: number, cells: number])[] = [
  [8, 4000],
  [6, 5000],
  [4, 6000],
  [3, 8000],
  [2, 60_000],
  [1, 400_000],
  [0, MOST_CELLS],
];
export const FINEST = DETAILS[0][0];

export function rulesOf(setup: Setup, own: number): Rules {
  return {
    preemptive: setup.preemptive,
    blocked: !setup.preemptive && own < setup.room.length - 1,
    sharedRoom: setup.capacity,
    higherRoom: roomOf(setup, own),
    ownRoom: setup.room[own],
  };
}

/** The scv of each time that the grid of class `own` could follow in phases. */
export function wantedScvs(traffic: Traffic, own: number, blocked: boolean): number[] {
  const { arrivals, service } = traffic;
  return [
    own === 1 ? arrivals.scv[0] : 1,
    own === 1 ? service.scv[0] : 1,
    arrivals.scv[own],
    service.scv[own],
    blocked ? traffic.mixedServiceScv(arrivals.rate, own + 1) : 1,
  ];
}

/** Whether the variability has moved far enough from what was planned for to plan again. */
export function hasDrifted(planned: readonly number[], wanted: readonly number[]): boolean {
  return wanted.some((scv, i) => Math.abs(scv - planned[i]) > 0.25 * Math.max(0.5, planned[i]));
}

/**
 * The finest plan with at most `detail` phases a time; undefined if even the coarsest is too large.
 * If `insist`, phases are given up only where they pass `MOST_CELLS`.
 */
export function choosePlan(
  rules: Rules,
  { higherTop, ownTop }: Omit<Plan, 'scvs'>,
  wanted: readonly number[],
  detail: number,
  insist: boolean,
): Plan | undefined {
  for (const [phases, cells] of insist ? [[detail, MOST_CELLS], ...DETAILS] : DETAILS) {
    if (phases > detail) continue;
    const scvs = wanted.map((scv) =>
      phases === 0 || Math.abs(scv - 1) < 0.1 ? 1 : Math.max(scv, 1 / phases),
    );
    const plan = { higherTop, ownTop, scvs };
    if (cellsOf(rules, plan) <= cells) return plan;
  }
  return undefined;
}
