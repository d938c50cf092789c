import {
  isQueuedriftError,
  type Framework,
  type ModelInput,
  type Path,
  type Warning,
} from '@queuedrift/core';
import type { ModelOptions } from '../options/model.js';
import type { OutputOptions } from '../options/output.js';
import { checkOutputs } from '../output/files.js';
import { printWarnings } from '../output/warnings.js';
import { loadFramework } from '../plugins/load.js';
import { parseModelText } from './document.js';
import { LocatedError, type Place } from './located-error.js';
import { applyOverrides, type Override } from './overrides.js';
import { nameOf, readTextFile } from './text-file.js';
import { resolveTrafficFiles } from './traffic-files.js';

export interface LoadedModel {
  /** Its name in messages. */
  readonly file: string;
  readonly text: string;
  /** As it was written, with `--set` applied. */
  readonly written: ModelInput;
  /** The same with its traffic files read: what the library takes. */
  readonly input: ModelInput;
  readonly framework: Framework;
  readonly pluginUrls: readonly string[];
  /** From reading the traffic files. They have been printed. */
  readonly warnings: readonly Warning[];
  /** Where the user wrote the value at `path`. */
  placeOf(path: Path): Place;
}

const startsWith = (path: Path, start: Path): boolean =>
  start.every((step, i) => String(step) === String(path[i]));

async function locator(
  name: string,
  text: string,
  overrides: readonly Override[],
): Promise<(path: Path) => Place> {
  const { offsetFinder } = await import('./yaml.js');
  let find: ReturnType<typeof offsetFinder> | undefined;
  return (path) =>
    overrides.findLast((override) => startsWith(path, override.path)) ?? {
      name,
      text,
      offset: (find ??= offsetFinder(text))(path),
    };
}

/** Loads a model and runs `use`. An error that names a path in the model gets its file and line. */
export async function withModel(
  given: string,
  options: ModelOptions & Pick<OutputOptions, 'out' | 'report'> & { readonly replay?: boolean },
  use: (model: LoadedModel) => unknown,
): Promise<void> {
  const file = nameOf(given);
  const text = readTextFile(given);
  const parsed = await parseModelText(text, file);
  const { written, overrides } = await applyOverrides(parsed, options.set ?? []);
  const placeOf = await locator(file, text, overrides);
  try {
    const plugins = await loadFramework(options.plugin);
    const { input, warnings } = await resolveTrafficFiles(written, given, options.replay);
    checkOutputs(options.out, options.report);
    const model = { file, text, written, input, warnings, placeOf, ...plugins };
    printWarnings(warnings, model);
    await use(model);
  } catch (error) {
    if (!isQueuedriftError(error) || error instanceof LocatedError) throw error;
    throw new LocatedError(error.code, error.faults, ({ path }) => path && placeOf(path));
  }
}
