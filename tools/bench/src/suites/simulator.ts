import { createFramework } from '@queuedrift/core';
import { fifo } from '@queuedrift/fifo';
import { simulator } from '@queuedrift/simulator';
import { showTime, time, type Answer, type Finding } from '../harness.js';
import { loadSimjs, simulateInSimjs, type SquareWave } from './simulator/simjs.js';

const WAVE: SquareWave = {
  rates: [0.25, 2],
  halfPeriod: 10,
  serviceRate: 1,
  capacity: 30,
  end: 100,
};
/** From the chain's forward equations. */
const EXACT_MEAN_AT_END = 21.376238;
const REPLICATIONS = 10_000;

/** simjs reads only the counts in each case, so the last is not like for like, and has no target. */
const CASES = [
  { what: 'at the end', step: WAVE.end, delays: true, atLeast: 5 },
  { what: 'counts and flows at 101 times', step: 1, delays: false, atLeast: 5 },
  { what: 'with percentiles of delays at 101 times too', step: 1, delays: true },
];

const framework = createFramework([fifo, simulator]);

/** From the model as written to the figures with their intervals. */
function simulate(step: number, delays: boolean): number {
  const { rates, halfPeriod, serviceRate, capacity, end } = WAVE;
  const { stations } = framework.solve(
    {
      horizon: { end, step },
      sources: [
        {
          to: 'queue',
          rate: {
            steps: [
              [0, rates[0]],
              [halfPeriod, rates[1]],
            ],
            period: 2 * halfPeriod,
          },
        },
      ],
      stations: { queue: { type: 'fifo', capacity, service: { rate: serviceRate } } },
    },
    { method: 'simulation', delays, methodOptions: { replications: REPLICATIONS } },
  );
  return stations.queue.meanCount.at(-1) ?? NaN;
}

/** 1.5% is over four standard errors of so many replications. */
const answer = (of: string, value: number): Answer => ({
  of,
  value,
  expected: EXACT_MEAN_AT_END,
  within: 0.015,
});

export async function run(): Promise<Finding[]> {
  const simjs = loadSimjs();
  if (!simjs) return [{ name: 'Simulator against simjs', skipped: 'npm install simjs' }];
  const findings: Finding[] = [];
  for (const { what, step, delays, atLeast } of CASES) {
    const { ours, theirs } = await time(
      {
        ours: () => simulate(step, delays),
        theirs: () => simulateInSimjs(simjs, WAVE, step, REPLICATIONS).at(-1) ?? NaN,
      },
      { rounds: 3 },
    );
    findings.push({
      name: `Simulator against simjs, M/M/1/30 under a square wave, ${what}`,
      value: theirs.milliseconds / ours.milliseconds,
      unit: 'times as fast',
      atLeast,
      detail: `${showTime(ours.milliseconds / REPLICATIONS)} against ${showTime(theirs.milliseconds / REPLICATIONS)} a replication, on one thread`,
      answers: [answer('queuedrift', ours.result), answer('simjs', theirs.result)],
    });
  }
  return findings;
}
