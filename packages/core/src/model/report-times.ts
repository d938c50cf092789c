import type { Horizon } from './model.js';

/** 0, step, 2 step and so on, and the end; `[0]` in steady state. */
export function reportTimes(horizon: Horizon | undefined): number[] {
  if (!horizon) return [0];
  const { end, step } = horizon;
  const perUnit = Math.round(1 / step);
  // Rounded, so that three steps of 0.1 are 0.3.
  const timeOf = Number.isInteger(step)
    ? (i: number): number => i * step
    : 1 / perUnit === step
      ? (i: number): number => i / perUnit
      : (i: number): number => Number((i * step).toPrecision(15));
  const times = [0];
  for (let i = 1; i < end / step - 1e-9; i++) times.push(timeOf(i));
  times.push(end);
  return times;
}
