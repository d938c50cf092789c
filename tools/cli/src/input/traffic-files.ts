import type { ModelInput, Warning } from '@queuedrift/core';

export async function resolveTrafficFiles(
  written: ModelInput,
  _modelFile: string,
  _replay?: boolean,
): Promise<{ input: ModelInput; warnings: readonly Warning[] }> {
  return { input: written, warnings: [] };
}
