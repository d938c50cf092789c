import {
  isQueuedriftError,
  parseDuration,
  parseRate,
  QueuedriftError,
  showValue,
  type Framework,
  type ModelInput,
} from '@queuedrift/core';
import { setPath } from './path.js';

/** Stands in place of a path, for a factor on the rates of all sources. */
export const LOAD = 'load';

/** A number, or text such as `3 min` or `120/h`, in the model's unit. */
export function numberOf(quantity: unknown, { timeUnit }: ModelInput): number | undefined {
  if (typeof quantity === 'number') return quantity;
  if (typeof quantity !== 'string' || !timeUnit) return undefined;
  return parseRate(quantity, timeUnit) ?? parseDuration(quantity, timeUnit);
}

/** Rids a product or a sum of the noise in its last digits. */
export function tidy(value: number): number {
  return Number(value.toPrecision(14));
}

export function isSchedule(value: unknown): value is Record<string, unknown> {
  return typeof value === 'object' && value !== null && ('steps' in value || 'linear' in value);
}

/** A quantity or a schedule, as a model writes it, with every value multiplied by `factor`. */
export function scaled(given: unknown, factor: number, model: ModelInput): unknown {
  if (!isSchedule(given)) return tidy((numberOf(given, model) ?? NaN) * factor);
  const key = 'steps' in given ? 'steps' : 'linear';
  const points = given[key] as [unknown, unknown][];
  return { ...given, [key]: points.map(([time, value]) => [time, scaled(value, factor, model)]) };
}

/** A copy of `model` in which every source is `factor` times as fast. */
export function withLoad(framework: Framework, model: ModelInput, factor: unknown): ModelInput {
  if (typeof factor !== 'number' || !model.sources?.length) {
    throw new QueuedriftError('invalid-input', {
      found: model.sources?.length
        ? `${showValue(factor)} is not a load`
        : 'the model has no sources, so it has no load to vary',
      remedy: 'The load is a factor on the rate of every source, such as 1.2',
    });
  }
  const { sources } = framework.parse(model);
  return model.sources.reduce((changed, { rate }, i) => {
    const given = isSchedule(rate) ? rate : sources[i].rate.max;
    return setPath(changed, ['sources', i, 'rate'], scaled(given, factor, model));
  }, model);
}

/** The error that a model is refused with, if it is. */
export function refusalOf(framework: Framework, model: unknown): QueuedriftError | undefined {
  try {
    framework.parse(model);
    return undefined;
  } catch (error) {
    if (isQueuedriftError(error)) return error;
    throw error;
  }
}
