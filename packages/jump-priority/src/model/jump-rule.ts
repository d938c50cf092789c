import { QueuedriftError, showValue, type Fields, type Path } from '@queuedrift/core';
import * as z from '@queuedrift/core/zod';

/** The chance that a low-class job joins the high buffer, from the counts that it finds. */
export type JumpFunction = (counts: { readonly high: number; readonly low: number }) => number;

type ByLowCount = number | readonly number[];

/** The key `jump`. It takes one of four forms; in a list, the last entry holds for higher counts. */
export interface JumpInput {
  readonly probability?: number;
  /** The chance is `below` while the high count is at most `threshold`, and `above` after. */
  readonly threshold?: ByLowCount;
  readonly below?: ByLowCount;
  readonly above?: ByLowCount;
  /** A row per low count, a column per high count. */
  readonly matrix?: readonly (readonly number[])[];
  readonly rule?: 'balance' | JumpFunction;
}

export interface JumpRule {
  chance(high: number, low: number): number;
  /** From this low count on, the chance does not depend on it. */
  readonly sameFrom: number;
}

export function jumpField({ probability, count }: Fields): z.ZodMiniType<JumpInput, JumpInput> {
  const list = <T extends z.ZodMiniType>(item: T): z.ZodMiniArray<T> =>
    z.array(item).check(z.minLength(1));
  const byLowCount = (
    item: Fields['count'],
  ): z.ZodMiniOptional<z.ZodMiniType<ByLowCount, ByLowCount>> =>
    z.optional(z.union([item, list(item)], { error: 'Give one number, or one per low count' }));
  const error = 'Give "balance" or, from code, a function of {high, low}';
  const rule = z.custom<JumpInput['rule']>(
    (value) => value === 'balance' || typeof value === 'function',
    { error },
  );
  return z.strictObject({
    probability: z.optional(probability),
    threshold: byLowCount(count),
    below: byLowCount(probability),
    above: byLowCount(probability),
    matrix: z.optional(list(list(probability))),
    rule: z.optional(rule),
  });
}

const FORMS = ['probability', 'threshold, below, above', 'matrix', 'rule'];
const KEYS = ['probability', 'threshold', 'below', 'above', 'matrix', 'rule'] as const;

function held<T>(list: readonly T[], index: number): T {
  return list[Math.min(index, list.length - 1)];
}

/** Melikov, Rustamov, Jafarzade and Sztrik (2016), §2 and §4. `most` holds the greatest counts. */
export function readJumpRule(
  jump: JumpInput,
  most: { high: number; low: number },
  path: Path,
): JumpRule {
  const refuse = (key: Path, found: string, remedy: string): never => {
    throw new QueuedriftError('invalid-model', { path: [...path, ...key], found, remedy });
  };
  const fitting = <T>(list: readonly T[], key: Path, buffer: 'high' | 'low'): readonly T[] =>
    list.length <= most[buffer] + 1
      ? list
      : refuse(
          key,
          `${list.length} entries are more than there are ${buffer} counts`,
          `Give one for each ${buffer} count from 0 to ${most[buffer]}, or fewer`,
        );
  const given = KEYS.filter((key) => jump[key] !== undefined).join(', ');
  if (!FORMS.includes(given))
    refuse([], `{${given}} is not a jump rule`, `Give one of: {${FORMS.join('}, {')}}`);

  const { probability, matrix, rule } = jump;
  if (probability !== undefined) return { chance: () => probability, sameFrom: 0 };
  if (rule === 'balance')
    return { chance: (high, low) => (low + 1) / (low + high + 2), sameFrom: Infinity };
  if (rule) {
    const chance = (high: number, low: number): number => {
      const value = rule({ high, low });
      if (typeof value === 'number' && value >= 0 && value <= 1) return value;
      return refuse(
        ['rule'],
        `it gave ${showValue(value)} for {high: ${high}, low: ${low}}`,
        'Return a probability from 0 to 1',
      );
    };
    return { chance, sameFrom: Infinity };
  }
  if (matrix) {
    fitting(matrix, ['matrix'], 'low').forEach((row, i) => fitting(row, ['matrix', i], 'high'));
    return { chance: (high, low) => held(held(matrix, low), high), sameFrom: matrix.length - 1 };
  }
  const [threshold, below, above] = (['threshold', 'below', 'above'] as const).map((key) =>
    fitting([jump[key] ?? 0].flat(), [key], 'low'),
  );
  return {
    chance: (high, low) => held(high <= held(threshold, low) ? below : above, low),
    sameFrom: Math.max(threshold.length, below.length, above.length) - 1,
  };
}
