import { execFileSync } from 'node:child_process';
import fs from 'node:fs';
import path from 'node:path';
import { expect, test } from 'vitest';
import { publishedPackages, readManifest, root } from '../scripts/packages.js';
import { scratch } from '../tools/cli/test/run.js';

const packages = publishedPackages();
const workspaces = packages.filter(({ folder }) => folder !== root);
const cli = path.join(root, 'tools/cli');

/** Copies the manifests. The function returned releases one change, and gives the versions that moved. */
function rehearsal() {
  const copy = scratch({
    '.changeset/config.json': JSON.stringify({
      ...JSON.parse(fs.readFileSync(path.join(root, '.changeset/config.json'), 'utf8')),
      changelog: false,
    }),
  });
  const folders = [root, cli, ...workspaces.map(({ folder }) => folder)].map((folder) =>
    path.relative(root, folder),
  );
  for (const folder of folders)
    fs.cpSync(path.join(root, folder, 'package.json'), path.join(copy, folder, 'package.json'));
  const manifests = () => folders.map((folder) => readManifest(path.join(copy, folder)));
  return (name: string, bump: string) => {
    const before = manifests();
    fs.writeFileSync(
      path.join(copy, '.changeset/change.md'),
      `---\n'${name}': ${bump}\n---\n\nA change.\n`,
    );
    execFileSync(path.join(root, 'node_modules/.bin/changeset'), ['version'], {
      cwd: copy,
      stdio: 'pipe',
    });
    return manifests()
      .filter(({ version }, i) => version !== before[i].version)
      .map((manifest) => manifest.name)
      .sort();
  };
}

test('a change to one package releases it and the assembled command, and no other', () => {
  const release = rehearsal();
  expect(release('@queuedrift/fifo', 'minor')).toEqual(['@queuedrift/cli', '@queuedrift/fifo']);
  expect(release('@queuedrift/core', 'minor')).toEqual(['@queuedrift/cli', '@queuedrift/core']);
});

test('the root depends on all that the packages inside it need', () => {
  const needed = [...workspaces.map(({ manifest }) => manifest), readManifest(cli)].flatMap(
    ({ dependencies = {} }) => Object.keys(dependencies),
  );
  expect(Object.keys(readManifest(root).dependencies)).toEqual([...new Set(needed)].sort());
});

test('every package has a README', () => {
  expect(
    packages
      .filter(({ folder }) => !fs.existsSync(path.join(folder, 'README.md')))
      .map(({ name }) => name),
  ).toEqual([]);
});
