import { writeStream } from './streams.js';

/** In milliseconds. A log gets a line far less often than a terminal is redrawn. */
const QUIET_START = 700;
const BETWEEN_REDRAWS = 100;
const BETWEEN_LOG_LINES = 10_000;

const BAR_WIDTH = 24;
const CLEAR_LINE = '\r\x1b[K';

function describe(share: number, elapsed: number): string {
  const seconds = Math.ceil(((elapsed / 1000) * (1 - share)) / share);
  const left = seconds < 120 ? `${seconds} s` : `${Math.round(seconds / 60)} min`;
  return `${Math.floor(100 * share)}%${share >= 0.01 ? `, about ${left} left` : ''}`;
}

/** Runs `work`, and shows its progress on standard error if it turns out to be long. */
export async function withProgress<T>(
  label: string,
  work: (onProgress: (share: number) => void) => T | Promise<T>,
): Promise<T> {
  const start = Date.now();
  let next = QUIET_START;
  let drawn = false;
  const onProgress = (reported: number): void => {
    const elapsed = Date.now() - start;
    if (elapsed < next) return;
    const share = Math.min(1, Math.max(0, reported || 0));
    if (process.stderr.isTTY && process.env.TERM !== 'dumb') {
      const bar = '█'.repeat(Math.round(share * BAR_WIDTH)).padEnd(BAR_WIDTH, '░');
      drawn = writeStream('stderr', `${CLEAR_LINE}${label} ${bar} ${describe(share, elapsed)}`);
      next = elapsed + BETWEEN_REDRAWS;
    } else if (elapsed < BETWEEN_LOG_LINES / 2) next = BETWEEN_LOG_LINES / 2;
    else {
      writeStream('stderr', `${label}: ${describe(share, elapsed)}\n`);
      next = elapsed + BETWEEN_LOG_LINES;
    }
  };
  try {
    return await work(onProgress);
  } finally {
    if (drawn) writeStream('stderr', CLEAR_LINE);
  }
}
