import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { expect, test } from 'vitest';
import { ensureBundle, launcher, queuedrift, scratch } from './run.js';

const cwd = scratch({
  'model.yaml': `
horizon: { end: 20, step: 2 }
sources: [{ to: q, rate: { steps: [[0, 0.5], [10, 1.5]] } }]
stations: { q: { type: fifo, capacity: 10, service: { rate: 1 } } }`,
  'steady.yaml': `
sources: [{ to: q, rate: 0.5 }]
stations: { q: { type: fifo, service: { rate: 1, scv: 0 } } }`,
});
const run = (line: string) => queuedrift(line.split(' '), { cwd });

test('compare prints each method with its time, and each figure with its error', () => {
  const { status, stdout } = run('compare model.yaml --replications 2000');
  expect(status).toBe(0);
  expect(stdout).toMatch(/markov +[\d.]+ m?s +the reference/);
  expect(stdout).toMatch(/q +markov +diffusion +error .*simulation +error +noise/);
  expect(stdout).toMatch(/meanCount .* ~[\d.]+% +[\d.]+%\n/);
});

test('compare writes the chosen figures as CSV', () => {
  const { stdout } = run(
    'compare steady.yaml --replications 16 --methods diffusion,simulation --figures meanCount --format csv',
  );
  const [header, ...rows] = stdout
    .trim()
    .split(/\r?\n/)
    .map((line) => line.split(','));
  expect(rows).toHaveLength(1);
  expect(Number(rows[0][header.indexOf('reference')])).toBeCloseTo(0.75, 1);
});

test('compare refuses a figure that there is not, before it simulates', () => {
  const { status, stderr } = run('compare model.yaml --figures meanCuont --replications 1e7');
  expect(status).toBe(2);
  expect(stderr).toMatch(/meanCount/);
});

test.each(['model.yaml --precision 1%', 'steady.yaml --replications 100'])(
  'the simulation of %s is the same on any number of workers',
  (what) => {
    const [one, three] = [1, 3].map((workers) =>
      run(`solve ${what} --method simulation --format json --workers ${workers}`),
    );
    expect(JSON.parse(three.stdout).warnings).toEqual([]);
    expect(three.stdout).toBe(one.stdout);
  },
);

test.each([1, 2])(
  'Ctrl-C gives what the simulation has so far, with --workers %i',
  async (workers) => {
    ensureBundle();
    const line = `solve model.yaml --method simulation --format json --replications 30000000 --workers ${workers}`;
    const child = spawn(process.execPath, [launcher, ...line.split(' ')], { cwd });
    let stdout = '';
    child.stdout.on('data', (chunk) => (stdout += chunk));
    // Its first line of progress shows that it is under way.
    await once(child.stderr, 'data');
    child.kill('SIGINT');
    await once(child, 'close');
    const { warnings, stations } = JSON.parse(stdout);
    expect(warnings).toMatchObject([{ code: 'stopped-early' }]);
    expect(stations.q.cumulativeArrived.at(-1)).toBeCloseTo(20, 0);
  },
);
