// Rewrites the marked tables of docs/accuracy.md from the sources: npm run accuracy [SECTION...]
import { build } from 'esbuild';
import process from 'node:process';
import { fileURLToPath, pathToFileURL } from 'node:url';

const here = (file) => fileURLToPath(new URL(file, import.meta.url));
const outfile = here('../dist/accuracy.js');

await build({
  entryPoints: [here('main.ts')],
  outfile,
  bundle: true,
  platform: 'node',
  format: 'esm',
  conditions: ['@queuedrift/source'],
  external: ['prettier'],
  logLevel: 'error',
});
process.chdir(here('../../..'));
await import(pathToFileURL(outfile).href);
