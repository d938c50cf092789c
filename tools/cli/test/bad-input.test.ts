import fs from 'node:fs';
import path from 'node:path';
import { expect, test } from 'vitest';
import { RUSH, STEADY } from './models.js';
import { queuedrift, scratch } from './run.js';

/** What the command says when it refuses. */
function refusal(args: string[], cwd: string): string {
  const { status, stdout, stderr } = queuedrift(args, { cwd });
  expect([status, stdout], stderr).toEqual([2, '']);
  expect(stderr).not.toMatch(/\n\s+at /);
  return stderr;
}

const refusalOf = (model: string | Uint8Array, ...options: string[]) =>
  refusal(['solve', 'm.yaml', ...options], scratch({ 'm.yaml': model }));

test('an error gives file, line, path, value and remedy, and shows the place', () => {
  expect(refusalOf(STEADY.replace('10', '-3').replaceAll('\n', '\r\n')).split('\n')).toEqual([
    expect.stringMatching(
      /^error: m.yaml:6:5: stations.desk.capacity: -3 .*\. Give a whole number from 1/,
    ),
    '  6 |     capacity: -3',
    '    |     ^',
    '',
  ]);
});

const ALIASES_OF_ALIASES = Array.from(
  { length: 12 },
  (_, i) => `k${i}: &k${i} [${Array(9).fill(i ? `*k${i - 1}` : 1)}]`,
).join('\n');

test.for([
  [
    'a misspelt key',
    STEADY.replace('capacity', 'capcity'),
    /m.yaml:6:5: .*Did you mean "capacity"/,
  ],
  ['a misspelt type', STEADY.replace('fifo', 'fiof'), /m.yaml:5:5: .*Did you mean "fifo"/],
  [
    'a source with no station',
    STEADY.replace('to: desk', 'to: dsk'),
    /m.yaml:2:7: sources\[0\].to: .*"desk"/,
  ],
  [
    'two faults at once',
    STEADY.replace('10', 'ten').replace('rate: 1', 'rate: -1'),
    /:6:5: .*"ten"[^]*:7:16: .*-1/,
  ],
  ['a rate that is not a number', STEADY.replace('0.8', '.nan'), /m.yaml:2:17: sources\[0\].rate/],
  [
    'the steady state of an overload',
    STEADY.replace('0.8', '2').replace('    capacity: 10\n', ''),
    /m.yaml:4:3: stations.desk.*horizon/,
  ],
  [
    'the steady state of a schedule',
    RUSH.replace(/horizon.*\n/, ''),
    /m.yaml:6:5: sources\[0\].rate.*horizon/,
  ],
  ['too many report points', `horizon: { end: 1e9, step: 1 }\n${STEADY}`, /m.yaml:1:\d+: horizon/],
  ['too large a capacity', STEADY.replace('10', '1e12'), /m.yaml:6:5: stations.desk.capacity/],
  ['a tab', STEADY.replace('    type', '\ttype'), /m.yaml:5:1: .*Indent with spaces/],
  ['a repeated key', `${STEADY}    capacity: 5\n`, /m.yaml:8:5: the key "capacity" appears twice/],
  [
    'a repeated key in JSON',
    '{"stations": {},\n "stations": {}}',
    /m.yaml:2:2: the key "stations" appears twice/,
  ],
  ['unfinished JSON', '{"stations": {\n"a": [1, 2', /m.yaml:2:\d+: this is not valid YAML or JSON/],
  ['an alias inside itself', 'stations: &a { b: *a }', /m.yaml:1:19: \*a/],
  ['aliases that multiply', ALIASES_OF_ALIASES, /fewer aliases/],
  ['a tag that asks for code', 'stations: !!js/function "f"', /Remove the tag/],
  ['an empty file', '', /m.yaml is empty.*queuedrift init/],
  ['a table', 'time,count\n0,5\n', /not a model.*queuedrift fit/],
  ['a picture', Buffer.from([0x89, 0x50, 0x4e, 0x47, 0, 0, 0, 13, 0]), /m.yaml is not text/],
] as const)('%s is refused with its place and a remedy', ([, model, message]) => {
  expect(refusalOf(model)).toMatch(message);
});

test.for([
  ['--set desk.capacity=0', /--set desk.capacity=0: stations.desk.capacity/],
  ['--set capacity', /not PATH=VALUE/],
  ['--set stations.dsk.capacity=3', /Did you mean "desk"/],
  ['--method markof', /Did you mean "markov"/],
  ['--format xml', /table, json, csv/],
  ['--percentiles 100', /100 is not a percentile/],
  ['--seed 1', /--seed has no effect/],
  ['--ouy r.json', /Did you mean --out/],
  ['--out absent/r.json', /cannot write absent\/r.json/],
  ['--out .', /it is a folder/],
  ['--plugin absent.js', /there is no plugin absent.js/],
] as const)('the option %s is refused', ([options, message]) => {
  expect(refusalOf(STEADY, ...options.split(' '))).toMatch(message);
});

test('a file that is absent, a folder or too large is refused', () => {
  const cwd = scratch({ 'large.json': '' });
  fs.truncateSync(path.join(cwd, 'large.json'), 1e9);
  expect(refusal(['solve', 'absent.yaml'], cwd)).toContain(
    'cannot read absent.yaml: there is no such file',
  );
  expect(refusal(['solve', '.'], cwd)).toContain('it is a folder');
  expect(refusal(['solve', 'large.json'], cwd)).toContain('larger than 64 MB');
});

test('an unknown command suggests the nearest', () => {
  expect(refusal(['slove'], scratch())).toContain('Did you mean solve');
});
