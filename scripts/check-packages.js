// Packs each published package, and checks the tarball with publint and Are the Types Wrong.
import { spawnSync } from 'node:child_process';
import fs from 'node:fs';
import { tmpdir } from 'node:os';
import path from 'node:path';
import { publint } from 'publint';
import { formatMessage } from 'publint/utils';
import { pack, publishedPackages, root } from './packages.js';

/**
 * The root's tarball holds the packages that it links with `file:`. publint takes such a link to
 * leave the tarball, and such a package's manifest to be a stray; test/install shows that both work.
 */
function isOfLinkedPackage({ code, path: [, name], args }, { dependencies = {} }, files) {
  const manifestOf = (target) => `${target.replace(/^file:/, '')}/package.json`;
  const linked = Object.values(dependencies).map(manifestOf);
  if (code === 'LOCAL_DEPENDENCY') return files.includes(manifestOf(dependencies[name]));
  return code === 'NESTED_PACKAGE_JSON_FIELD_IGNORED' && linked.includes(args.filePath.slice(2));
}

async function lint(tarball) {
  const bytes = new Uint8Array(fs.readFileSync(tarball)).buffer;
  const { messages, pkg } = await publint({ pack: { tarball: bytes }, level: 'warning' });
  const { stdout } = spawnSync('tar', ['-tzf', tarball], { encoding: 'utf8' });
  const files = stdout.split('\n').map((file) => file.replace(/^package\//, ''));
  return messages
    .filter((message) => !isOfLinkedPackage(message, pkg, files))
    .map((message) => formatMessage(message, pkg));
}

function checkTypes(tarball) {
  const attw = path.join(root, 'node_modules/.bin/attw');
  const run = spawnSync(attw, [tarball, '--profile', 'esm-only'], { encoding: 'utf8' });
  return run.status === 0 ? [] : [run.stdout, run.stderr];
}

const destination = fs.mkdtempSync(path.join(tmpdir(), 'queuedrift-'));
try {
  for (const { name, folder } of publishedPackages()) {
    const tarball = pack(folder, destination);
    const faults = [...(await lint(tarball)), ...checkTypes(tarball)];
    console.log(`${name}: ${faults.length === 0 ? 'passed' : `failed\n${faults.join('\n')}`}`);
    if (faults.length > 0) process.exitCode = 1;
  }
} finally {
  fs.rmSync(destination, { recursive: true });
}
