// Fails if a committed WebAssembly kernel is not what its AssemblyScript source compiles to.
import { execSync } from 'node:child_process';
import fs from 'node:fs';
import path from 'node:path';
import { root } from './packages.js';

const source = path.join(root, 'packages/core/src');
const generated = () =>
  fs.readdirSync(source, { recursive: true }).filter((name) => name.endsWith('.generated.ts'));
const take = (name) => {
  const text = fs.readFileSync(path.join(source, name), 'utf8');
  fs.rmSync(path.join(source, name));
  return [name, text];
};

// They are moved out of the way, so that one whose source has gone shows too.
const committed = new Map(generated().map(take));
let compiled;
try {
  execSync('npm run --silent kernel -w @queuedrift/core', { cwd: root, stdio: 'inherit' });
} finally {
  compiled = new Map(generated().map(take));
  for (const [name, text] of committed) fs.writeFileSync(path.join(source, name), text);
}

for (const name of new Set([...committed.keys(), ...compiled.keys()])) {
  if (committed.get(name) === compiled.get(name)) continue;
  console.error(`${name} differs from its source. Run "npm run kernel -w @queuedrift/core".`);
  process.exitCode = 1;
}
