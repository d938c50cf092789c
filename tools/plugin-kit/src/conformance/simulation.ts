import { demand, seriesOf } from './compare.js';
import { STATION, type Bench } from './subject.js';

const REPLICATIONS = 3000;
const DEFAULT_ACCURACY = 0.1;
/** A loss or an abandonment is a tail event, and is measured against at least this share of arrivals. */
const RARE = 0.05;

const sum = (values: readonly (number | null)[]): number =>
  values.reduce((a: number, b) => a + (b ?? 0), 0);

export function agreesWithSimulation(bench: Bench): void {
  const accuracy = bench.subject.accuracy ?? DEFAULT_ACCURACY;
  const model = bench.changing();
  const solved = bench.framework.solve(model).stations[STATION];
  const methodOptions = { replications: REPLICATIONS, seed: 1 };
  const simulated = bench.framework.solve(model, { method: 'simulation', methodOptions }).stations[
    STATION
  ];

  const check = (figure: string, floor: number): void => {
    const [got, wanted] = [seriesOf(solved, figure), seriesOf(simulated, figure)];
    const noise = simulated.confidence?.[figure] ?? [];
    // Only what lies outside the simulation's confidence interval counts.
    const distances = wanted.map((value, row) =>
      value === null ? 0 : Math.max(0, Math.abs((got[row] ?? 0) - value) - (noise[row] ?? 0)),
    );
    const error = sum(distances) / Math.max(sum(wanted), floor);
    demand(
      error <= accuracy,
      `${figure} is ${(100 * error).toFixed(1)}% from the simulation, and may be ${100 * accuracy}%`,
    );
  };
  const arrivals = sum(seriesOf(simulated, 'cumulativeArrived'));
  check('meanCount', Number.MIN_VALUE);
  if (solved.meanResponse) check('meanResponse', Number.MIN_VALUE);
  for (const figure of ['cumulativeServed', 'cumulativeLost', 'cumulativeAbandoned'])
    check(figure, RARE * arrivals);
}
