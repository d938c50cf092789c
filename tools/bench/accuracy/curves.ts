import { curveCases, worstErrors, type Figure } from '../../../test/reference/score.js';
import { percent, table } from './markdown.js';
import { framework, solveByLaplace, warningCodes } from './solve.js';

type Errors = ReturnType<typeof worstErrors>;

interface Scored {
  readonly name: string;
  readonly exactCounts: boolean;
  readonly warnings: string;
  readonly refined: Errors;
  readonly laplace: Errors;
}

let scored: Scored[] | undefined;

/** Every case with curves, by the default's error in the mean count, the largest first. */
function scores(): Scored[] {
  return (scored ??= curveCases()
    .map(({ name, exactCounts, model, stations }) => {
      const [result, published] = [framework.solve(model as never), solveByLaplace(model)];
      return {
        name,
        exactCounts,
        warnings: warningCodes(result),
        refined: worstErrors(result.stations, stations),
        laplace: published ? worstErrors(published.stations, stations) : {},
      };
    })
    .sort((a, b) => (b.refined.meanCount?.error ?? 0) - (a.refined.meanCount?.error ?? 0)));
}

export function curveTable(): string {
  return table(
    ['Case', 'Default', '`laplace`', "Default's worst place", 'Reference', "Default's warnings"],
    scores().map(({ name, exactCounts, warnings, refined, laplace }) => [
      name,
      percent(refined.meanCount?.error),
      percent(laplace.meanCount?.error),
      refined.meanCount?.where ?? '',
      exactCounts ? 'exact' : 'simulated',
      warnings,
    ]),
  );
}

export function otherFiguresTable(): string {
  const figures: Figure[] = ['stdCount', 'cumulativeLost', 'meanResponse', 'p95Response'];
  const worst = ({ refined }: Scored): number =>
    Math.max(...figures.map((figure) => refined[figure]?.error ?? 0));
  return table(
    ['Case', ...figures.map((figure) => `\`${figure}\``)],
    [...scores()]
      .sort((a, b) => worst(b) - worst(a))
      .map(({ name, refined, laplace }) => [
        name,
        ...figures.map((figure) =>
          refined[figure]
            ? `${percent(refined[figure].error)} (${percent(laplace[figure]?.error)})`
            : '',
        ),
      ]),
  );
}
