import fs from 'node:fs';
import path from 'node:path';
import { expect, test } from 'vitest';
import { queuedrift } from '../tools/cli/test/run.js';
import { filesUnder, readPage, root } from './docs/pages.js';

test.for(filesUnder('examples', '.yaml'))('%s says what it shows, and solves', (file) => {
  expect(readPage(file)).toMatch(/^# \S/);
  const folder = path.dirname(file);
  const plugin = fs.existsSync(path.join(root, folder, 'package.json')) ? ['--plugin', folder] : [];
  const { status, stdout, stderr } = queuedrift(['solve', file, '--format', 'json', ...plugin], {
    cwd: root,
  });
  expect(status, stderr).toBe(0);
  const stations = Object.values<{ meanCount: unknown }>(JSON.parse(stdout).stations);
  const counts = stations.flatMap(({ meanCount }) => meanCount);
  expect(counts.filter((count) => typeof count !== 'number' || count < 0)).toEqual([]);
  expect(counts.some((count) => Number(count) > 0)).toBe(true);
});
