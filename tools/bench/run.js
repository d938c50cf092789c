// Builds each suite from the sources, and runs it in a process of its own: code that one suite has
// warmed up would otherwise change the times of the next.
import { build } from 'esbuild';
import { spawnSync } from 'node:child_process';
import fs from 'node:fs';
import os from 'node:os';
import path from 'node:path';
import { fileURLToPath } from 'node:url';

const home = fileURLToPath(new URL('.', import.meta.url));

const onlyOurSources = {
  name: 'only-our-sources',
  setup(bundler) {
    bundler.onResolve({ filter: /^[^./]/ }, ({ path: name }) =>
      /^@?queuedrift/.test(name) ? undefined : { external: true },
    );
  },
};

async function runSuite(name) {
  const outfile = path.join(home, `dist/suites/${name}.js`);
  const contents = `import { run } from './suites/${name}.js'; import { print } from './print.js'; print(await run());`;
  await build({
    stdin: { contents, resolveDir: path.join(home, 'src') },
    outfile,
    bundle: true,
    platform: 'node',
    target: 'node20',
    format: 'esm',
    conditions: ['@queuedrift/source'],
    plugins: [onlyOurSources],
    logLevel: 'error',
  });
  const options = { cwd: path.join(home, '../..'), stdio: 'inherit' };
  return spawnSync(process.execPath, ['--expose-gc', outfile], options).status === 0;
}

const suites = fs
  .readdirSync(path.join(home, 'src/suites'))
  .flatMap((file) => (file.endsWith('.ts') ? file.slice(0, -'.ts'.length) : []));
const asked = process.argv.slice(2);
const unknown = asked.find((name) => !suites.includes(name));
if (unknown !== undefined) {
  console.error(`There is no suite "${unknown}". The suites are: ${suites.join(', ')}.`);
  process.exit(2);
}

console.log(
  `Node ${process.version}, ${os.availableParallelism()} × ${os.cpus()[0]?.model ?? os.arch()}`,
);
const failed = [];
for (const name of asked.length > 0 ? asked : suites) {
  console.log(`\n${name}`);
  if (!(await runSuite(name).catch(() => false))) failed.push(name);
}
if (failed.length > 0) {
  console.log(`\nMissed a target, gave a wrong answer or did not run: ${failed.join(', ')}`);
  process.exitCode = 1;
}
