import type { ModelInput, Warning } from '@queuedrift/core';
import type { TrafficFile } from '@queuedrift/traffic';
import { dirname, resolve } from 'node:path';
import { protectInput } from '../output/files.js';
import { withProgress } from '../output/progress.js';
import { explainSystemError } from '../output/system-error.js';

/** Opens a traffic file, which no output may then replace. */
export async function openTraffic(path: string, name: string = path): Promise<TrafficFile> {
  const { openFile } = await import('@queuedrift/traffic/node');
  try {
    const file = await openFile(path, name);
    protectInput(path);
    return file;
  } catch (error) {
    throw explainSystemError(error, `cannot read ${path}`);
  }
}

function namesFile(value: unknown): boolean {
  return (
    typeof value === 'object' &&
    value !== null &&
    ('file' in value || Object.values(value).some(namesFile))
  );
}

/** Reads the files that a model names, which are found from the model's own folder. */
export async function resolveTrafficFiles(
  written: ModelInput,
  modelFile: string,
  replay?: boolean,
): Promise<{ input: ModelInput; warnings: readonly Warning[] }> {
  if (!namesFile(written)) return { input: written, warnings: [] };
  const { resolveFiles } = await import('@queuedrift/traffic');
  const open = (name: string): Promise<TrafficFile> =>
    openTraffic(resolve(dirname(modelFile), name), name);
  const { model, warnings } = await withProgress('Reading', (onProgress) =>
    resolveFiles(written, { open, replay, onProgress }),
  );
  return { input: model, warnings };
}
