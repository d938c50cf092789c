// What the playground needs beyond its page: the worker's script, and the examples.
import { build } from 'esbuild';
import fs from 'node:fs';
import path from 'node:path';
import { fileURLToPath } from 'node:url';

const home = fileURLToPath(new URL('..', import.meta.url));
const folder = path.join(home, '../../examples');
const FIRST = 'router.yaml';

function readExamples(inputs) {
  const read = (name) => {
    inputs.push(path.join(folder, name));
    return fs.readFileSync(path.join(folder, name), 'utf8');
  };
  const names = ['', 'papers/'].flatMap((part) => {
    inputs.push(path.join(folder, part));
    return fs
      .readdirSync(path.join(folder, part))
      .flatMap((name) => (name.endsWith('.yaml') ? part + name : []))
      .sort();
  });
  return [FIRST, ...names.filter((name) => name !== FIRST)].map((name) => {
    const text = read(name);
    const files = [...text.matchAll(/\bfile: ([\w.-]+)/g)].map(([, file]) => [
      file,
      read(path.join(path.dirname(name), file)),
    ]);
    return { name: name.replace('.yaml', ''), text, files: Object.fromEntries(files) };
  });
}

/** Returns the JSON that the command reads, and the files that it was made from. */
export async function playgroundData() {
  const { outputFiles, metafile } = await build({
    absWorkingDir: home,
    entryPoints: ['src/playground/worker.ts'],
    bundle: true,
    minify: true,
    write: false,
    metafile: true,
    target: 'es2022',
    conditions: ['@queuedrift/source'],
    logLevel: 'silent',
  });
  const inputs = Object.keys(metafile.inputs).filter((name) => !name.includes(':'));
  const examples = readExamples(inputs);
  return { json: JSON.stringify({ worker: outputFiles[0].text, examples }), inputs };
}
