import type { ModelInput, Result } from '@queuedrift/core';
import { readFileSync } from 'node:fs';
import { showTime, time, type Answer, type Finding } from '../harness.js';
import { solve } from './shared/models.js';

const FOLDER = 'test/reference/cases';
const SCALED_TO = 100_000;
/** The simulator is timed at both, so that its fixed cost drops out of the difference. */
const REPLICATIONS = [100, 1100];

const read = (file: string): Record<string, never> =>
  JSON.parse(readFileSync(`${FOLDER}/${file}`, 'utf8'));

/** The mean count over all stations and times. */
function levelOf(stations: Result['stations'], ids: readonly string[]): number {
  const counts = ids.flatMap((id) => stations[id].meanCount);
  return counts.reduce((sum: number, count) => sum + (count ?? 0), 0) / counts.length;
}

async function compare(
  delays: boolean,
): Promise<{ ratios: [name: string, ratio: number, ours: number][]; answers: Answer[] }> {
  const ratios: [string, number, number][] = [];
  let worst: Answer[] = [];
  for (const name of Object.keys(read('limits.json'))) {
    const model = read(`transient/${name}.model.json`) as unknown as ModelInput;
    const { stations } = read(`transient/${name}.expected.json`);
    const ids = Object.keys(stations);
    const simulate = (replications: number) => () =>
      solve(model, { method: 'simulation', delays, methodOptions: { replications } });
    const { ours, few, many } = await time(
      {
        ours: () => solve(model, { delays }),
        few: simulate(REPLICATIONS[0]),
        many: simulate(REPLICATIONS[1]),
      },
      { milliseconds: 80 },
    );
    const each = (many.milliseconds - few.milliseconds) / (REPLICATIONS[1] - REPLICATIONS[0]);
    ratios.push([name, (SCALED_TO * each) / ours.milliseconds, ours.milliseconds]);
    const answers = [ours, many].map(({ result }, i) => ({
      of: `${i === 0 ? 'solver' : 'simulator'} at its worst (${name})`,
      value: levelOf(result.stations, ids),
      expected: levelOf(stations, ids),
      within: 0.1,
    }));
    const miss = ({ value, expected }: Answer): number => Math.abs(value / expected - 1);
    worst = answers.map((answer, i) =>
      worst[i] && miss(worst[i]) > miss(answer) ? worst[i] : answer,
    );
  }
  return { ratios: ratios.sort((a, b) => a[1] - b[1]), answers: worst };
}

export async function run(): Promise<Finding[]> {
  const findings: Finding[] = [];
  for (const delays of [false, true]) {
    const { ratios, answers } = await compare(delays);
    const what = `Against 100,000 replications, ${delays ? 'with delays' : 'counts and loss'}`;
    const detail = ratios
      .map(([name, ratio, ours]) => `${name} ${Math.round(ratio)} (${showTime(ours)})`)
      .join(`\n${' '.repeat(11)}`);
    const mean = Math.exp(
      ratios.reduce((sum, [, ratio]) => sum + Math.log(ratio), 0) / ratios.length,
    );
    findings.push({
      name: `${what}, geometric mean of ${ratios.length}`,
      value: mean,
      unit: 'times as fast',
      atLeast: delays ? 2000 : 10_000,
      detail,
      answers,
    });
    if (!delays)
      findings.push({
        name: `${what}, the least (${ratios[0][0]})`,
        value: ratios[0][1],
        unit: 'times as fast',
        atLeast: 1000,
      });
  }
  return findings;
}
