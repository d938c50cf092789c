import { QueuedriftError } from '@queuedrift/core';
import { existsSync, readFileSync, realpathSync, statSync } from 'node:fs';
import { createRequire } from 'node:module';
import { join, resolve } from 'node:path';

const CONDITIONS = ['.', 'node', 'import', 'default'];

/** The file that `import` would take from a package's `exports`. */
function targetOf(exports: unknown): string | undefined {
  if (typeof exports !== 'object' || exports === null) return exports as string | undefined;
  const match = Object.entries(exports).find(([key]) => CONDITIONS.includes(key));
  return match && targetOf(match[1]);
}

function entryOf(folder: string): string {
  const manifest = join(folder, 'package.json');
  const { exports, main } = existsSync(manifest)
    ? JSON.parse(readFileSync(manifest, 'utf8'))
    : { exports: undefined, main: undefined };
  return join(folder, targetOf(exports) ?? main ?? 'index.js');
}

/**
 * The file of a plugin given as a file, a package's folder, or the name of a package installed
 * where the command is run. Node 20 can resolve an `import` only from the importing file.
 */
export function resolvePlugin(specifier: string): string {
  const require = createRequire(resolve('package.json'));
  const installed = (require.resolve.paths(specifier) ?? []).map((root) => join(root, specifier));
  const place = [resolve(specifier), ...installed].find((candidate) => existsSync(candidate));
  const entry = place && statSync(place).isDirectory() ? entryOf(place) : place;
  if (entry && existsSync(entry)) return realpathSync(entry);
  try {
    return require.resolve(specifier);
  } catch {
    throw new QueuedriftError(
      'invalid-input',
      entry
        ? { found: `the plugin ${specifier} has no ${entry}`, remedy: 'Build the plugin first' }
        : {
            found: `there is no plugin ${specifier}`,
            remedy: "Give a file, a package's folder, or the name of a package installed here",
          },
    );
  }
}
