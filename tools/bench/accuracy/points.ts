import type { Result } from '@queuedrift/core';
import { pointCases, type PointCase } from '../../../test/reference/score.js';
import { percent, table } from './markdown.js';
import { framework, solveByLaplace } from './solve.js';

/** The largest relative error among a case's known figures, in percent, and the figure that has it. */
function worstError(
  result: Result,
  expect: NonNullable<PointCase['expect']>,
): { error: number; where: string } {
  const errors = expect.map(([where, want]) => {
    const got = where
      .split('/')
      .reduce<unknown>(
        (node, key) => (node as Record<string, unknown> | undefined)?.[key],
        result.stations,
      );
    const error =
      typeof got === 'number' ? (100 * Math.abs(got - want)) / (Math.abs(want) || 1) : Infinity;
    return { error, where };
  });
  return errors.reduce((worst, next) => (next.error > worst.error ? next : worst));
}

export function pointTable(): string {
  const rows = pointCases().flatMap(({ name, model, method, expect }) => {
    if (method || !expect) return [];
    const published = solveByLaplace(model);
    const laplace = published && worstError(published, expect).error;
    return { name, ...worstError(framework.solve(model as never), expect), laplace };
  });
  return table(
    ['Case', 'Default', '`laplace`', "Default's worst figure"],
    rows
      .sort((a, b) => Math.round(1e3 * b.error) - Math.round(1e3 * a.error))
      .map(({ name, error, laplace, where }) => [
        name,
        percent(error),
        percent(laplace),
        error < 0.05 ? '' : where,
      ]),
  );
}
