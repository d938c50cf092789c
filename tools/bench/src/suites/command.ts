import { execFileSync } from 'node:child_process';
import fs from 'node:fs';
import { availableParallelism, tmpdir } from 'node:os';
import { join } from 'node:path';
import { showTime, time, type Finding } from '../harness.js';
import { EXACT_MEAN, finalOf, squareWave } from './shared/models.js';

const COMMAND = 'tools/cli/bin/queuedrift.cjs';
const POINTS = 20_000;

const node = (...args: string[]): string =>
  execFileSync(process.execPath, args, { encoding: 'utf8', maxBuffer: 1 << 28, stdio: 'pipe' });

async function measure(model: string): Promise<Finding[]> {
  const { bare, ours } = await time(
    { bare: () => node('-e', '0'), ours: () => node(COMMAND, 'solve', model, '--format', 'json') },
    { clock: 'wall', milliseconds: 600 },
  );
  const sweep = (threads: number) => () =>
    node(
      COMMAND,
      'sweep',
      model,
      '--vary',
      'q.capacity=1:100:1',
      '--vary',
      'load=0.01:2:0.01',
      '--figures',
      'meanCount',
      '--no-delays',
      '--summary',
      'final',
      '--threads',
      String(threads),
    )
      .trim()
      .split('\n').length - 1;
  const cores = availableParallelism();
  const { one, all } = await time(
    { one: sweep(1), all: sweep(cores) },
    { clock: 'wall', rounds: 1 },
  );
  return [
    {
      name: 'The whole command on a small model, against "node -e 0"',
      value: ours.milliseconds / bare.milliseconds,
      unit: 'times the time',
      atMost: 2,
      detail: `${showTime(ours.milliseconds)} against ${showTime(bare.milliseconds)}`,
      answers: [
        {
          of: 'the mean at the end',
          value: finalOf(JSON.parse(ours.result)),
          expected: EXACT_MEAN,
          within: 1e-5,
        },
      ],
    },
    {
      name: `A sweep of that model on ${cores} threads`,
      value: (1000 * POINTS) / all.milliseconds,
      unit: 'points a second',
      detail: `${(one.milliseconds / all.milliseconds).toFixed(2)} times as fast as on one`,
      answers: [{ of: 'points written', value: all.result, expected: POINTS, within: 0 }],
    },
  ];
}

export async function run(): Promise<Finding[]> {
  node('tools/cli/scripts/bundle.js');
  const folder = fs.mkdtempSync(join(tmpdir(), 'queuedrift-'));
  try {
    fs.writeFileSync(join(folder, 'model.json'), JSON.stringify(squareWave()));
    return await measure(join(folder, 'model.json'));
  } finally {
    fs.rmSync(folder, { recursive: true });
  }
}
