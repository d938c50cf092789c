import { readFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import { dirname } from 'node:path';

export interface Installed {
  readonly folder: string;
  readonly version: string;
}

/** Where one of our packages is. It asks by name, which also works from the command's bundle. */
export function installed(name: '@queuedrift/core' | '@queuedrift/plugin-kit'): Installed {
  const manifest = createRequire(import.meta.url).resolve(`${name}/package.json`);
  const { version } = JSON.parse(readFileSync(manifest, 'utf8')) as { version: string };
  return { folder: dirname(manifest), version };
}
