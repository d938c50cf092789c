import { formatFault, isQueuedriftError, type ErrorCode } from '@queuedrift/core';
import { CommanderError } from 'commander';
import { LocatedError } from '../input/located-error.js';
import { writeStream } from './streams.js';
import { plainText } from './table.js';

const NOT_THE_INPUT: readonly ErrorCode[] = ['numerical-failure', 'no-convergence', 'aborted'];

function linesOf(error: unknown): readonly string[] {
  if (error instanceof LocatedError) return error.lines;
  if (isQueuedriftError(error)) return error.faults.map((fault) => `error: ${formatFault(fault)}`);
  if (!(error instanceof Error)) return [`error: ${String(error)}`];
  // A stack helps with a bug, but not with a full disk.
  return 'syscall' in error ? [`error: ${error.message}`] : `unexpected ${error.stack}`.split('\n');
}

/** Prints an error, and returns the exit status: 2 if the input is at fault, otherwise 1. */
export function reportFailure(error: unknown): number {
  // Commander has printed its own message.
  if (error instanceof CommanderError) return error.exitCode === 0 ? 0 : 2;
  writeStream('stderr', `${linesOf(error).map(plainText).join('\n')}\n`);
  return isQueuedriftError(error) && !NOT_THE_INPUT.includes(error.code) ? 2 : 1;
}
