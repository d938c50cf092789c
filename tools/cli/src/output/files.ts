import { QueuedriftError } from '@queuedrift/core';
import fs from 'node:fs';
import { basename, dirname, join, resolve } from 'node:path';
import { writeAll, writeStream } from './streams.js';
import { explainSystemError } from './system-error.js';

/** By device and inode, so that a link or another spelling is the same file. */
const inputs = new Set<string>();
const identityOf = ({ dev, ino }: fs.BigIntStats): string => `${dev}:${ino}`;
const statOf = (file: string): fs.BigIntStats | undefined =>
  fs.statSync(file, { bigint: true, throwIfNoEntry: false });

/** Marks a file, by name or descriptor, as one that no output may replace. */
export function protectInput(file: string | number): void {
  const stats = typeof file === 'number' ? fs.fstatSync(file, { bigint: true }) : statOf(file);
  if (stats?.isFile()) inputs.add(identityOf(stats));
}

/** Throws if `file` is an input or cannot be written. Call it before long work. */
export function checkOutput(file: string | undefined): void {
  if (file === undefined || file === '-') return;
  try {
    const stats = statOf(file);
    if (stats?.isDirectory() || /(^|[/\\])$/.test(file))
      throw Object.assign(new Error(), { code: 'EISDIR' });
    fs.accessSync(stats ? file : dirname(file), fs.constants.W_OK);
    if (!stats || !inputs.has(identityOf(stats))) return;
  } catch (error) {
    throw explainSystemError(error, `cannot write ${file}`);
  }
  throw new QueuedriftError('invalid-input', {
    found: `${file} is an input of this run, and would be overwritten`,
    remedy: 'Write to another file',
  });
}

/** As `checkOutput`, for the result and the report, which must not share a file. */
export function checkOutputs(out: string | undefined, report: string | undefined): void {
  checkOutput(out);
  checkOutput(report);
  if (report === undefined || resolve(report) !== resolve(out ?? '-')) return;
  throw new QueuedriftError('invalid-input', {
    found: `the result and the report would both go to ${report === '-' ? 'standard output' : report}`,
    remedy: 'Give --out and --report a file each',
  });
}

/** Joins small pieces, to spare system calls. */
function* batches(content: string | Iterable<string>): Generator<string> {
  let batch = '';
  for (const piece of typeof content === 'string' ? [content] : content) {
    batch += piece;
    if (batch.length < 1 << 16) continue;
    yield batch;
    batch = '';
  }
  yield batch;
}

function writeFile(file: string, flags: string, content: string | Iterable<string>): void {
  const descriptor = fs.openSync(file, flags);
  try {
    for (const batch of batches(content)) writeAll(descriptor, batch);
  } finally {
    fs.closeSync(descriptor);
  }
}

/** Holds Ctrl-C back while `work` runs, so that it leaves no temporary file behind. */
function uninterrupted(work: () => void): void {
  const signals = ['SIGINT', 'SIGTERM'] as const;
  const release = (): void => signals.forEach((signal) => process.off(signal, resend));
  const resend = (signal: NodeJS.Signals): void => {
    release();
    process.kill(process.pid, signal);
  };
  for (const signal of signals) process.on(signal, resend);
  try {
    work();
  } finally {
    // A signal that was held is delivered within one whole turn of the event loop.
    setImmediate(() => setImmediate(release));
  }
}

function replaceFile(file: string, content: string | Iterable<string>): void {
  const stats = statOf(file);
  // A device or a pipe, such as /dev/null, must not be replaced.
  if (stats && !stats.isFile()) return writeFile(file, 'w', content);
  const target = stats ? fs.realpathSync(file) : file;
  const temporary = join(dirname(target), `.${basename(target).slice(0, 50)}.${process.pid}.tmp`);
  uninterrupted(() => {
    try {
      writeFile(temporary, 'wx', content);
      if (stats) fs.chmodSync(temporary, Number(stats.mode) & 0o777);
      fs.renameSync(temporary, target);
    } finally {
      fs.rmSync(temporary, { force: true });
    }
  });
}

/** Writes to standard output or, whole or not at all, to a file that is not an input. */
export function writeOutput(content: string | Iterable<string>, file?: string): void {
  if (file === undefined || file === '-') {
    for (const batch of batches(content)) if (!writeStream('stdout', batch)) return;
    return;
  }
  checkOutput(file);
  try {
    replaceFile(file, content);
  } catch (error) {
    throw explainSystemError(error, `cannot write ${file}`);
  }
}
