import type { ModelInput, Warning } from '@queuedrift/core';
import { parseModelText } from './document.js';
import { nameOf, readTextFile } from './text-file.js';
import { resolveTrafficFiles } from './traffic-files.js';

/** Reads a YAML or JSON model, and the traffic files that it names. The model is checked when it is solved. */
export async function readModel(
  file: string,
): Promise<{ model: ModelInput; warnings: readonly Warning[] }> {
  const written = await parseModelText(readTextFile(file), nameOf(file));
  const { input, warnings } = await resolveTrafficFiles(written, file);
  return { model: input, warnings };
}
