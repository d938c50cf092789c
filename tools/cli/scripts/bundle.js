// Bundles the command straight from the sources.
import { build } from 'esbuild';
import { execFileSync } from 'node:child_process';
import { createHash } from 'node:crypto';
import fs from 'node:fs';
import path from 'node:path';
import { fileURLToPath } from 'node:url';
import { STAMP_LENGTH } from '../bin/load-bundle.cjs';

const home = fileURLToPath(new URL('..', import.meta.url));
const { version } = JSON.parse(fs.readFileSync(path.join(home, '../../package.json'), 'utf8'));

const shared = {
  absWorkingDir: home,
  bundle: true,
  write: false,
  platform: 'node',
  target: 'node20',
  conditions: ['@queuedrift/source'],
  mainFields: ['module', 'main'],
  external: ['piscina', 'papaparse', 'read-excel-file'],
  supported: { 'dynamic-import': false },
  logLevel: 'silent',
};

/** Commander loads child_process, and with it the network stack, for a feature we do not use. */
const lazyChildProcess = {
  name: 'lazy-child-process',
  setup(bundler) {
    bundler.onResolve({ filter: /^node:child_process$/ }, ({ importer }) =>
      importer.includes('commander') ? { path: 'child_process', namespace: 'lazy' } : undefined,
    );
    bundler.onLoad({ filter: /^/, namespace: 'lazy' }, () => ({
      contents: `exports.spawn = (...given) => require('child_process').spawn(...given);`,
    }));
  },
};

/** One script, in which each module behind an `import()` is evaluated only when asked for. */
async function commandScript(plugins) {
  const { outputFiles } = await build({
    ...shared,
    entryPoints: ['src/main.ts'],
    format: 'cjs',
    define: { 'import.meta.url': '__bundleUrl', QUEUEDRIFT_VERSION: JSON.stringify(version) },
    plugins: [lazyChildProcess, ...plugins],
  });
  // A cached script cannot call import(), which a plugin needs, so the launcher lends it its own.
  const body = outputFiles[0].text.replace(
    /__toESM\(require\(([\w$.]+)\)(, 1)?\)/g,
    '__import($1)',
  );
  const url = `const __bundleUrl=require('node:url').pathToFileURL(__filename).href;`;
  const hash = createHash('sha256').update(body).digest('hex');
  const stamp = `//${hash}`.slice(0, STAMP_LENGTH);
  return `${stamp}\n(function(module,require,__filename,__import){'use strict';${url}\n${body}\n})`;
}

/** A worker thread loads the same bundle, and takes its task from `WORKERS`. */
const workerScript = (name) =>
  `module.exports = require('../../bin/load-bundle.cjs').loadBundle().loadWorker('${name}');\n`;

/** Builds beside dist/bundle and renames into it, so that a running command never sees half a file. */
export async function bundle(plugins = []) {
  const folder = path.join(home, 'dist/bundle');
  const files = {
    'command.js': await commandScript(plugins),
    'simulation-worker.cjs': workerScript('simulation'),
    'sweep-worker.cjs': workerScript('sweep'),
  };
  fs.mkdirSync(folder, { recursive: true });
  const staging = fs.mkdtempSync(`${folder}-`);
  try {
    for (const [name, text] of Object.entries(files))
      fs.writeFileSync(path.join(staging, name), text);
    execFileSync(process.execPath, [path.join(home, 'scripts/warm-up.cjs'), staging], {
      stdio: ['ignore', 'ignore', 'pipe'],
    });
    for (const name of fs.readdirSync(staging))
      fs.renameSync(path.join(staging, name), path.join(folder, name));
  } finally {
    fs.rmSync(staging, { recursive: true, force: true });
  }
}

if (process.argv[1] && fs.realpathSync(process.argv[1]) === fileURLToPath(import.meta.url)) {
  await bundle().catch((error) => {
    console.error(error.message);
    process.exitCode = 1;
  });
}
