import type { Profile } from '../estimate/profile.js';
import type { Log } from '../log/log.js';
import { clockText, rounded } from '../wording.js';

export interface Steps {
  readonly steps: [time: number, value: number][];
  readonly period?: number;
}

/** A profile as a model writes it: in `unit` seconds, `delay` seconds after time 0, and zero outside the file. */
export function stepsOf(
  { cells, repeats }: Profile,
  rates: Float64Array,
  unit: number,
  delay: number = 0,
): Steps {
  const steps: Steps['steps'] = delay > 0 ? [[0, 0]] : [];
  const timeOf = (i: number): number => rounded((delay + i * cells.width) / unit, 14);
  const add = (i: number, value: number): void => {
    if (value !== steps.at(-1)?.[1]) steps.push([timeOf(i), value]);
  };
  rates.forEach((rate, i) => add(i, rounded(rate * unit, 10)));
  if (repeats) return { steps, period: timeOf(rates.length) };
  add(rates.length, 0);
  return { steps };
}

/** The report step for `length` steps of `width`: the same, unless that makes very few points or very many. */
export function reportStep(width: number, length: number): number {
  if (length > 10_000) return width * Math.ceil(length / 10_000);
  return width / ([1, 2, 3, 6, 10, 30].find((parts) => parts * length >= 48) ?? 60);
}

/** The clock time of the log's `time`, where it has a clock. */
export function originOf(log: Log, time: number): string | undefined {
  return log.clock === 'elapsed' ? undefined : clockText(log.base + time);
}
