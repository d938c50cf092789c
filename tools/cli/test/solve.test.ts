import fs from 'node:fs';
import path from 'node:path';
import { spawnSync } from 'node:child_process';
import { describe, expect, test } from 'vitest';
import { meanCountOf, RUSH, STEADY } from './models.js';
import { ensureBundle, launcher, queuedrift, scratch } from './run.js';

const solve = (input: string, ...options: string[]) =>
  queuedrift(['solve', '-', ...options], { input });
const solved = (input: string, ...options: string[]) =>
  JSON.parse(solve(input, '--format', 'json', ...options).stdout);

describe('the summary', () => {
  test('has a chart, the peak and its time, the worst delay and the total lost', () => {
    const { status, stdout, stderr } = solve(RUSH);
    expect([status, stderr]).toEqual([0, '']);
    expect(stdout).toMatch(/^A rush\nFrom 08:00 to 11:00, by diffusion/);
    expect(stdout).toContain('█');
    expect(stdout).toMatch(/Peak mean count +[\d.]+ at 10:00/);
    expect(stdout).toMatch(/Worst p95 response +[\d.]+ min/);
    expect(stdout).toMatch(/Total arrived +210\n +Total lost +[\d.]+ \([\d.]+%\)/);
  });

  test('gives each of many stations a line, within 100 columns', () => {
    const names = ['a', 'b', 'c', 'd', 'e', 'f'];
    const stations = Object.fromEntries(
      names.map((name) => [name, { type: 'fifo', service: { rate: 1 } }]),
    );
    const model = {
      horizon: { end: 50 },
      sources: names.map((to) => ({ to, rate: 0.5 })),
      stations,
    };
    const lines = solve(JSON.stringify(model)).stdout.split('\n');
    expect(lines.filter((line) => /^[a-f] .*█/.test(line))).toHaveLength(6);
    expect(Math.max(...lines.map((line) => line.length))).toBeLessThanOrEqual(100);
  });

  test('does not let a name steer the terminal', () => {
    const { stdout } = solve(STEADY.replaceAll('desk', '"a\\e[2Jb"'));
    expect(stdout).toContain('a [2Jb');
  });
});

describe('results for programs', () => {
  test('JSON holds the exact answer of M/M/1/N, and the figures asked for', () => {
    const { desk } = solved(
      STEADY,
      '--method',
      'markov',
      '--percentiles',
      '50,99',
      '--distribution',
    ).stations;
    expect(desk.meanCount).toBeCloseTo(meanCountOf(0.8, 10), 6);
    expect(desk.distribution[3] / desk.distribution[2]).toBeCloseTo(0.8, 6);
    expect(desk.p50Response).toBeLessThan(desk.p99Response);
  });

  test('CSV has a row per report time, with the numbers of the JSON', () => {
    const [header, ...rows] = solve(RUSH, '--format', 'csv')
      .stdout.trim()
      .split('\n')
      .map((line) => line.split(','));
    expect(header.slice(0, 4)).toEqual(['time', 'clock', 'station', 'class']);
    expect(rows[6].slice(0, 3)).toEqual(['60', '2026-03-02T09:00:00', 'desk']);
    expect(rows.map((row) => Number(row[header.indexOf('meanCount')]))).toEqual(
      solved(RUSH).stations.desk.meanCount,
    );
  });

  test('CSV keeps a name that looks like a formula as text', () => {
    expect(solve(STEADY.replaceAll('desk', '"=1+1"'), '--format', 'csv').stdout).toContain(
      "\n'=1+1,",
    );
  });

  test('a reader that leaves early causes no error', () => {
    ensureBundle();
    const script = '"$0" "$1" solve - --format csv --set horizon.step=0.05 | head -1';
    const { stdout, stderr } = spawnSync('sh', ['-c', script, process.execPath, launcher], {
      input: RUSH,
      encoding: 'utf8',
    });
    expect([stdout.slice(0, 5), stderr]).toEqual(['time,', '']);
  });
});

test('--set changes and removes values', () => {
  const count = (...settings: string[]) =>
    solved(STEADY, ...settings.flatMap((setting) => ['--set', setting])).stations.desk.meanCount;
  expect(count('stations.desk.capacity=5', 'sources[0].rate=0.5')).toBeCloseTo(
    meanCountOf(0.5, 5),
    2,
  );
  expect(count('desk.capacity=null')).toBeCloseTo(0.8 / 0.2, 2);
});

describe('--out', () => {
  test('takes the format from the extension, and leaves no other file', () => {
    const cwd = scratch({ 'm.yaml': STEADY, 'r.json': 'old' });
    expect(queuedrift(['solve', 'm.yaml', '--out', 'r.json'], { cwd }).stdout).toBe('');
    expect(JSON.parse(fs.readFileSync(path.join(cwd, 'r.json'), 'utf8')).method).toBe('diffusion');
    expect(fs.readdirSync(cwd)).toEqual(['m.yaml', 'r.json']);
  });

  test('never replaces an input, under any name', () => {
    const model = 'timeUnit: min\n' + STEADY.replace('rate: 0.8', 'rate: { file: t.csv }');
    const files = { 'm.yaml': model, 't.csv': 'time,count\n0,1\n1,2\n2,1\n' };
    const cwd = scratch(files);
    fs.symlinkSync('m.yaml', path.join(cwd, 'link.yaml'));
    for (const out of ['./m.yaml', 'link.yaml', 't.csv']) {
      const { status, stderr } = queuedrift(['solve', 'm.yaml', '--out', out], { cwd });
      expect([status, stderr]).toEqual([2, expect.stringContaining('would be overwritten')]);
    }
    for (const [name, text] of Object.entries(files))
      expect(fs.readFileSync(path.join(cwd, name), 'utf8')).toBe(text);
  });

  test('keeps the old file when the model is refused', () => {
    const cwd = scratch({ 'm.yaml': STEADY.replace('10', '-1'), 'r.json': 'old' });
    expect(queuedrift(['solve', 'm.yaml', '--out', 'r.json'], { cwd }).status).toBe(2);
    expect(fs.readFileSync(path.join(cwd, 'r.json'), 'utf8')).toBe('old');
  });
});

describe('a model file', () => {
  const text = STEADY.replaceAll('desk', 'guichet-é');
  const utf16 = (content: string) => Buffer.from(content, 'utf16le');
  test.for([
    ['UTF-8 with a mark', Buffer.from(`\uFEFF${text}`)],
    ['CRLF', Buffer.from(text.replaceAll('\n', '\r\n'))],
    ['UTF-16LE with a mark and CRLF', utf16(`\uFEFF${text.replaceAll('\n', '\r\n')}`)],
    ['UTF-16BE with a mark', utf16(`\uFEFF${text}`).swap16()],
    ['UTF-16LE with no mark', utf16(text)],
    ['Windows-1252', Buffer.from(text, 'latin1')],
  ] as const)('may be in %s', ([, bytes]) => {
    const { stdout } = queuedrift(['solve', 'm.yaml', '-f', 'json'], {
      cwd: scratch({ 'm.yaml': bytes }),
    });
    expect(JSON.parse(stdout).stations['guichet-é'].meanCount).toBeCloseTo(meanCountOf(0.8, 10), 2);
  });
});
