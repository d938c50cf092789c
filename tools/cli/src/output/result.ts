import type { Result } from '@queuedrift/core';
import type { Format } from '../options/output.js';
import { summarise } from '../summary/summary.js';
import { jsonPieces } from './json.js';
import { resultCsv } from './result-csv.js';

/** A result as `solve` prints it, in pieces for `writeOutput`. */
export function formatResult(result: Result, format: Format, title?: string): Iterable<string> {
  if (format === 'json') return jsonPieces(result);
  return format === 'csv' ? resultCsv(result) : [summarise(result, title)];
}
