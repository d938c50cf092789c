/** One side's answer, and what it should be. A time means nothing if the answer is wrong. */
export interface Answer {
  readonly of: string;
  readonly value: number;
  readonly expected: number;
  /** The largest difference allowed, as a share of `expected`. */
  readonly within: number;
}

export interface Measured {
  /** What was measured, so that the value completes it: "Simulator against simjs". */
  readonly name: string;
  readonly value: number;
  /** Such as "times as fast" or "% error". */
  readonly unit: string;
  readonly atLeast?: number;
  readonly atMost?: number;
  readonly answers?: readonly Answer[];
  /** The figures behind the value, such as the two times. */
  readonly detail?: string;
}

export interface Skipped {
  readonly name: string;
  /** What is absent, and how to get it. */
  readonly skipped: string;
}

export type Finding = Measured | Skipped;
export type Verdict = 'met' | 'MISSED' | 'WRONG' | 'measured' | 'skipped';

const isRight = ({ value, expected, within }: Answer): boolean =>
  Math.abs(value - expected) <= within * Math.abs(expected);

export function verdictOf(finding: Finding): Verdict {
  if ('skipped' in finding) return 'skipped';
  const { value, atLeast, atMost, answers = [] } = finding;
  if (!answers.every(isRight) || Number.isNaN(value)) return 'WRONG';
  if (atLeast === undefined && atMost === undefined) return 'measured';
  return value >= (atLeast ?? -Infinity) && value <= (atMost ?? Infinity) ? 'met' : 'MISSED';
}

const round = (value: number, digits: number): number => Number(value.toPrecision(digits));

/** A finding as lines of text, its verdict first. */
export function describe(finding: Finding): string[] {
  const head = `${verdictOf(finding).padEnd(9)}${finding.name}`;
  if ('skipped' in finding) return [`${head}: ${finding.skipped}`];
  const { value, unit, atLeast, atMost, answers = [], detail } = finding;
  const bounds = [
    ...(atLeast === undefined ? [] : [`at least ${atLeast}`]),
    ...(atMost === undefined ? [] : [`at most ${atMost}`]),
  ];
  const target = bounds.length > 0 ? ` (target: ${bounds.join(' and ')})` : '';
  const checks = answers.map(
    (answer) =>
      `${answer.of}: ${round(answer.value, 6)}, ${isRight(answer) ? '' : 'NOT '}within ${round(100 * answer.within, 2)}% of ${round(answer.expected, 8)}`,
  );
  const notes = [...(detail ? [detail] : []), ...checks].map((note) => `${' '.repeat(11)}${note}`);
  return [`${head}: ${round(value, 3)} ${unit}${target}`, ...notes];
}
