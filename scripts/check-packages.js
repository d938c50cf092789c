// Packs each published package, and checks the tarball with publint and Are the Types Wrong.
import { spawnSync } from 'node:child_process';
import fs from 'node:fs';
import { tmpdir } from 'node:os';
import path from 'node:path';
import { pack, publishedPackages, root } from './packages.js';

const destination = fs.mkdtempSync(path.join(tmpdir(), 'queuedrift-'));
try {
  for (const { name, folder } of publishedPackages()) {
    const tarball = pack(folder, destination);
    const checks = { publint: ['--strict'], attw: ['--profile', 'esm-only'] };
    for (const [tool, options] of Object.entries(checks)) {
      const run = spawnSync(path.join(root, 'node_modules/.bin', tool), [tarball, ...options], {
        encoding: 'utf8',
      });
      console.log(
        `${name}: ${tool} ${run.status === 0 ? 'is clean' : `failed\n${run.stdout}${run.stderr}`}`,
      );
      if (run.status !== 0) process.exitCode = 1;
    }
  }
} finally {
  fs.rmSync(destination, { recursive: true });
}
