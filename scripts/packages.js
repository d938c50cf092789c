import { execFileSync } from 'node:child_process';
import fs from 'node:fs';
import path from 'node:path';
import { fileURLToPath } from 'node:url';

export const root = path.resolve(fileURLToPath(new URL('..', import.meta.url)));

export const readManifest = (folder) =>
  JSON.parse(fs.readFileSync(path.join(folder, 'package.json'), 'utf8'));

/** The root and every workspace package that is not private, with their typed entry points. */
export function publishedPackages() {
  const folders = readManifest(root).workspaces.flatMap((pattern) => {
    const parent = path.join(root, path.dirname(pattern));
    return fs.readdirSync(parent).map((name) => path.join(parent, name));
  });
  return [root, ...folders]
    .filter(
      (folder) => fs.existsSync(path.join(folder, 'package.json')) && !readManifest(folder).private,
    )
    .map((folder) => {
      const manifest = readManifest(folder);
      const entries = Object.entries(manifest.exports ?? {})
        .filter(([, target]) => target.types)
        .map(([subpath, { types }]) => ({
          specifier: path.posix.join(manifest.name, subpath),
          types: path.join(folder, types),
        }));
      return { name: manifest.name, folder, manifest, entries };
    });
}

/** Packs a package as it has been built, and returns the tarball's path. */
export function pack(folder, destination) {
  const options = ['--ignore-scripts', '--loglevel=error', '--pack-destination', destination];
  const output = execFileSync('npm', ['pack', ...options], { cwd: folder, encoding: 'utf8' });
  return path.join(destination, output.trim().split('\n').at(-1));
}
