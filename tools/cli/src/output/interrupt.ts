import { writeStream } from './streams.js';

/** The status by which a shell knows that a command was interrupted. */
const INTERRUPTED = 130;

/**
 * Runs work that can stop early with a partial answer. The first Ctrl-C raises its signal, and the
 * second ends the process.
 */
export async function withInterrupt<T>(work: (signal: AbortSignal) => Promise<T>): Promise<T> {
  const controller = new AbortController();
  const interrupt = (): void => {
    writeStream('stderr', '\nStopping with what is done. Ctrl-C again quits at once.\n');
    process.exitCode = INTERRUPTED;
    controller.abort();
  };
  process.once('SIGINT', interrupt);
  try {
    return await work(controller.signal);
  } finally {
    process.off('SIGINT', interrupt);
  }
}
