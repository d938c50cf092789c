import { demand, seriesOf, sheetsOf } from './compare.js';
import { STATION, type Bench } from './subject.js';

const ROUNDING = 1e-6;
/** Of the jobs that arrived. */
const IMBALANCE = 1e-3;
const BETWEEN_STATIONS = 1e-2;

export function conservesProbability(bench: Bench): void {
  const options = { distribution: true };
  for (const model of [bench.changing(), bench.steady()]) {
    const result = bench.framework.solve(model, options);
    let seen = 0;
    for (const [place, sheet] of sheetsOf(result)) {
      const distributions = (result.times ? (sheet.distribution ?? []) : [sheet.distribution]) as (
        number[] | undefined
      )[];
      for (const [row, distribution] of distributions.entries()) {
        if (!distribution) continue;
        seen++;
        const sum = distribution.reduce((a, b) => a + b, 0);
        demand(Math.abs(sum - 1) <= ROUNDING, `${place}: distribution[${row}] adds up to ${sum}`);
        demand(
          distribution.every((p) => p >= 0),
          `${place}: distribution[${row}] has a negative probability`,
        );
      }
      for (const [figure, { unit }] of Object.entries(result.figures)) {
        const stray = seriesOf(sheet, figure).find(
          (p) => p !== null && (p < 0 || p > 1 + ROUNDING),
        );
        demand(
          unit !== 'probability' || stray === undefined,
          `${place}: ${figure} reaches ${stray}`,
        );
      }
    }
    demand(seen > 0, 'The station reports no distribution of its count: call setCount in observe');
  }
}

export function balancesFlows(bench: Bench): void {
  const station = bench.framework.solve(bench.changing()).stations[STATION];
  const arrived = station.cumulativeArrived?.at(-1) ?? NaN;
  demand(
    Math.abs(arrived / bench.offered - 1) <= IMBALANCE,
    `${bench.offered} jobs were offered, but cumulativeArrived is ${arrived}`,
  );
  station.meanCount.forEach((count, row) => {
    const at = (figure: string): number => seriesOf(station, figure)[row] ?? 0;
    const came = (station.meanCount[0] ?? NaN) + at('cumulativeArrived');
    const went = at('cumulativeServed') + at('cumulativeLost') + at('cumulativeAbandoned');
    const balanced = Math.abs(came - went - (count ?? NaN)) <= IMBALANCE * Math.max(1, came);
    demand(
      balanced,
      `By report ${row}, ${came} jobs have come and ${went} have gone, but ${count} are present`,
    );
  });

  const { arrivalRate, throughput, lossRate, abandonRate } = bench.framework.solve(bench.steady())
    .stations[STATION];
  const leaving = (throughput ?? NaN) + (lossRate ?? NaN) + (abandonRate ?? 0);
  demand(
    Math.abs(leaving / (arrivalRate ?? NaN) - 1) <= IMBALANCE,
    `In steady state jobs arrive at the rate ${arrivalRate}, but leave at ${leaving}`,
  );
}

/** Routes each of its outflows to a copy of itself, which must receive what it reports to have sent. */
export function passesFlowsOn(bench: Bench): void {
  const model = bench.changing();
  const { station } = bench.subject;
  const { stations } = bench.framework.solve(
    {
      ...model,
      stations: { [STATION]: station, served: station, refused: station },
      routes: [
        { from: STATION, to: 'served' },
        { from: STATION, to: 'refused', on: 'overflow' },
      ],
    },
    { delays: false },
  );
  const total = (id: string, figure: string): number =>
    seriesOf(stations[id], figure).at(-1) ?? NaN;
  const slack = BETWEEN_STATIONS * bench.offered;
  const [served, onward] = [
    total(STATION, 'cumulativeServed'),
    total('served', 'cumulativeArrived'),
  ];
  demand(
    Math.abs(served - onward) <= slack,
    `It reports ${served} jobs served, but its outflow carries ${onward}`,
  );
  // A job that is pushed out, or lost inside a composite, need not overflow.
  const [lost, refused] = [total(STATION, 'cumulativeLost'), total('refused', 'cumulativeArrived')];
  demand(
    refused <= lost + slack,
    `It reports ${lost} jobs lost, but its overflow carries ${refused}`,
  );
}
