import { spawn } from 'node:child_process';
import { once } from 'node:events';
import fs from 'node:fs';
import path from 'node:path';
import { expect, test, vi } from 'vitest';
import { launcher, queuedrift, scratch } from './run.js';

const COUNTS =
  'timestamp,value\n2026-03-02 00:04:00,94.0\n2026-03-02 00:09:00,560.0\n2026-03-02 00:14:00,187.0\n2026-03-02 00:24:00,95.0\n';
const MODEL = `timeUnit: s
sources: [{ to: q, rate: { file: data/counts.csv } }]
stations: { q: { type: fifo, capacity: 10, service: { rate: 1 } } }
`;

test('a traffic file is found beside its model, and every request in it is accounted for', () => {
  const cwd = scratch({ 'site/model.yaml': MODEL, 'site/data/counts.csv': COUNTS });
  const { stdout, stderr } = queuedrift(['solve', 'site/model.yaml', '--format', 'json'], { cwd });
  const { times, stations } = JSON.parse(stdout);
  const accounted = ['cumulativeServed', 'cumulativeLost', 'meanCount'].reduce(
    (sum, figure) => sum + stations.q[figure].at(-1),
    0,
  );
  expect(accounted).toBeCloseTo(936, 4);
  expect(times.at(-1)).toBe(1500);
  expect(stderr).toMatch(/model.yaml:2:\d+: sources\[0\].rate: .*no row for 1 of 5 intervals/);
});

test('a traffic file that is missing is named, and one that is there is never overwritten', () => {
  const missing = queuedrift(['solve', 'model.yaml'], { cwd: scratch({ 'model.yaml': MODEL }) });
  expect([missing.status, missing.stderr]).toEqual([2, expect.stringContaining('counts.csv')]);
  const cwd = scratch({ 'model.yaml': MODEL, 'data/counts.csv': COUNTS });
  for (const input of [
    ['solve', 'model.yaml'],
    ['fit', 'data/counts.csv'],
  ])
    expect(queuedrift([...input, '--out', 'data/counts.csv'], { cwd }).status).toBe(2);
  expect(fs.readFileSync(path.join(cwd, 'data/counts.csv'), 'utf8')).toBe(COUNTS);
});

test('a fitted log is compared with its own replay, from another folder', () => {
  const rows = Array.from({ length: 300 }, (_, i) => `${(i + 0.4 * Math.sin(i)).toFixed(3)},0.5`);
  const cwd = scratch({ 'log.csv': `time_s,duration_s\n${rows.join('\n')}\n`, 'models/.keep': '' });
  expect(queuedrift(['fit', 'log.csv', '--events', '--out', 'models/m.yaml'], { cwd }).status).toBe(
    0,
  );
  const { stdout } = queuedrift(
    [
      'compare',
      'models/m.yaml',
      '--replications',
      '50',
      '--methods',
      'diffusion',
      '--format',
      'json',
    ],
    { cwd },
  );
  const { reference, runs } = JSON.parse(stdout);
  expect(reference).toBe('replay');
  expect(runs.at(-1).result.stations.q.cumulativeArrived.at(-1)).toBe(300);
});

test('size gives its answer as value, and status 2 for a goal out of reach', () => {
  const input =
    'timeUnit: min\nsources: [{ to: q, rate: 200/h }]\nstations: { q: { type: multiserver, servers: 1, service: { mean: 3 }, targetWait: 0.33 } }';
  const size = (goal) =>
    queuedrift(['size', '-', '--vary', 'q.servers', '--goal', goal, '--format', 'json'], { input });
  expect(JSON.parse(size('q.serviceLevel>=0.8').stdout).value).toBe(14);
  expect(size('q.meanResponse<=1min')).toMatchObject({
    status: 2,
    stderr: expect.stringContaining('cannot be reached'),
  });
});

test('a sweep that is killed goes on where it was, with nothing lost or repeated', async () => {
  const cwd = scratch({
    'm.yaml':
      'sources: [{ to: q, rate: 0.9 }]\nstations: { q: { type: fifo, service: { rate: 1 } } }',
  });
  const sweep = (out) => [
    'sweep',
    'm.yaml',
    '--vary',
    'q.capacity=1:100:1',
    '--vary',
    'load=0.02:2:0.02',
    '--figures',
    'meanCount',
    '--out',
    out,
  ];
  const read = (file) => fs.readFileSync(path.join(cwd, file), 'utf8');
  expect(queuedrift(sweep('whole.csv'), { cwd }).status).toBe(0);
  const child = spawn(process.execPath, [launcher, ...sweep('parts.csv')], {
    cwd,
    stdio: 'ignore',
  });
  const ended = once(child, 'exit');
  await vi.waitFor(() => expect(read('parts.csv').length).toBeGreaterThan(2000), {
    timeout: 60_000,
    interval: 2,
  });
  child.kill('SIGKILL');
  await ended;
  expect(queuedrift(sweep('parts.csv'), { cwd }).status).toBe(0);
  expect(read('parts.csv')).toBe(read('whole.csv'));
  expect(read('whole.csv').trim().split('\n')).toHaveLength(10_001);
});
