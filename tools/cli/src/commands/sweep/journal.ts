import { createHash, type Hash } from 'node:crypto';
import * as fs from 'node:fs';
import { QueuedriftError } from '@queuedrift/core';

/** How far a sweep has come. */
export interface Tally {
  done: number;
  failed: number;
  /** The figures in the header, once it is written. */
  columns?: string[];
}

interface Mark extends Tally {
  /** Of the model and the options. */
  readonly sweep: string;
  /** The length and the hash of the whole points in the file. */
  readonly bytes: number;
  readonly content: string;
}

const MILLISECONDS_BETWEEN_MARKS = 100;

export const markFileOf = (file: string): string => `${file}.resume`;

/** The hash of a file's first `bytes`, or of all of it if it is shorter. */
function hashOfStart(file: string, bytes: number): Hash {
  const hash = createHash('sha256');
  const chunk = Buffer.alloc(1 << 20);
  const descriptor = fs.openSync(file, 'r');
  for (let left = bytes, read = 1; left > 0 && read > 0; left -= read) {
    read = fs.readSync(descriptor, chunk, 0, Math.min(left, chunk.length), null);
    hash.update(chunk.subarray(0, read));
  }
  fs.closeSync(descriptor);
  return hash;
}

/**
 * An output file that grows point by point. While it is unfinished, a small file beside it marks
 * the last whole point, so that a run that was killed at any moment can go on from there.
 */
export class Journal {
  readonly tally: Tally = { done: 0, failed: 0 };
  private readonly sweep: string;
  private hash = createHash('sha256');
  private bytes = 0;
  private descriptor: number | undefined;
  private timer: NodeJS.Timeout | undefined;
  private readonly onExit = (): void => this.mark();

  /** @param identity All that the output depends on. */
  constructor(
    private readonly file: string,
    identity: unknown,
    restart: boolean,
  ) {
    this.sweep = createHash('sha256').update(JSON.stringify(identity)).digest('hex');
    if (restart || !fs.existsSync(file) || !fs.existsSync(markFileOf(file))) return;
    const { sweep, bytes, content, ...tally } = this.readMark();
    if (sweep !== this.sweep)
      this.refuse('is an unfinished sweep of another model, or with other options');
    this.hash = hashOfStart(file, bytes);
    if (this.hash.copy().digest('hex') !== content)
      this.refuse('has changed since its sweep was stopped');
    this.bytes = bytes;
    this.tally = tally;
  }

  /** Adds whole points, and the new `tally`. The file is not touched before the first call. */
  append(text: string, tally: Tally): void {
    if (this.descriptor === undefined) {
      this.mark();
      this.descriptor = fs.openSync(this.file, 'a');
      fs.ftruncateSync(this.descriptor, this.bytes);
      process.once('exit', this.onExit);
    }
    const data = Buffer.from(text);
    fs.appendFileSync(this.descriptor, data);
    this.hash.update(data);
    this.bytes += data.length;
    Object.assign(this.tally, tally);
    this.timer ??= setTimeout(this.onExit, MILLISECONDS_BETWEEN_MARKS).unref();
  }

  finish(): void {
    this.append('', this.tally);
    clearTimeout(this.timer);
    process.off('exit', this.onExit);
    if (this.descriptor !== undefined) fs.closeSync(this.descriptor);
    fs.rmSync(markFileOf(this.file));
  }

  private mark(): void {
    const { sweep, bytes } = this;
    const mark: Mark = { ...this.tally, sweep, bytes, content: this.hash.copy().digest('hex') };
    const target = markFileOf(this.file);
    this.timer = undefined;
    fs.writeFileSync(`${target}.new`, JSON.stringify(mark));
    fs.renameSync(`${target}.new`, target);
  }

  private readMark(): Mark {
    try {
      return { ...JSON.parse(fs.readFileSync(markFileOf(this.file), 'utf8')) };
    } catch {
      return this.refuse(`is unfinished, but ${markFileOf(this.file)} cannot be read`);
    }
  }

  private refuse(found: string): never {
    throw new QueuedriftError('invalid-input', {
      found: `${this.file} ${found}`,
      remedy: 'Give another file to --out, or add --restart to write over it',
    });
  }
}
