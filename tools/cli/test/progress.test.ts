import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { expect, test } from 'vitest';
import { RUSH } from './models.js';
import { ensureBundle, launcher } from './run.js';

test('a long simulation shows progress on standard error, and Ctrl-C gives what is done', async ({
  onTestFinished,
}) => {
  ensureBundle();
  const options = [
    '--method',
    'simulation',
    '--replications',
    '2000000',
    '--workers',
    '1',
    '--format',
    'json',
  ];
  const child = spawn(process.execPath, [launcher, 'solve', '-', ...options]);
  onTestFinished(() => void child.kill('SIGKILL'));
  child.stdin.end(RUSH);
  let stdout = '';
  child.stdout.on('data', (text) => (stdout += text));
  expect(String(await once(child.stderr, 'data'))).toMatch(/^Solving: \d+%/);

  child.kill('SIGINT');
  const [status] = await once(child, 'close');
  const { work, warnings } = JSON.parse(stdout);
  expect(status).toBe(130);
  expect(work.replications).toBeLessThan(2_000_000);
  expect(warnings.map(({ code }) => code)).toContain('stopped-early');
});
