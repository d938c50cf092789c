import { execFile } from 'node:child_process';
import fs from 'node:fs';
import path from 'node:path';
import { promisify } from 'node:util';
import { expect } from 'vitest';
import { root } from '../../scripts/packages.js';
import { scratch } from '../../tools/cli/test/run.js';

/** As in a user's shell: without the checkout's tools on the path, or what npm tells its scripts. */
const env = {
  ...Object.fromEntries(
    Object.entries(process.env).filter(
      ([name]) =>
        !/^(npm_|VITEST|NODE_ENV|NX_)/.test(name) || /^npm_config_(registry|cache)$/.test(name),
    ),
  ),
  PATH: process.env.PATH?.split(path.delimiter)
    .filter((folder) => !folder.includes('node_modules'))
    .join(path.delimiter),
};

export async function run(cwd: string, program: string, ...args: string[]): Promise<string> {
  try {
    return (await promisify(execFile)(program, args, { cwd, env })).stdout;
  } catch (error) {
    return expect.fail(`${error.message}\n${error.stdout}`);
  }
}

export const install = (cwd: string, ...specifiers: string[]) =>
  run(cwd, 'npm', 'install', '--prefer-offline', '--no-audit', '--no-fund', ...specifiers);

/** A new project outside the checkout, with these packages installed. */
export async function projectWith(...specifiers: string[]): Promise<string> {
  const folder = scratch({ 'package.json': '{ "private": true, "type": "module" }' });
  await install(folder, ...specifiers);
  return folder;
}

/** M/M/1/10 at a load of 0.8, and the exact mean of its truncated geometric distribution. */
export const MODEL =
  "{ sources: [{ to: 'q', rate: 0.8 }], stations: { q: { type: 'fifo', capacity: 10, service: { rate: 1 } } } }";
export const MEAN_COUNT = 0.8 / 0.2 - (11 * 0.8 ** 11) / (1 - 0.8 ** 11);

/** Compiles and runs a program whose `preamble` provides `solve`. Wrong models must not compile. */
export async function expectTypedLibrary(folder: string, preamble: string): Promise<void> {
  const program = `${preamble}
    const count: number | null = solve(${MODEL}).stations.q.meanCount;
    console.log(count);
    // @ts-expect-error a parameter that fifo does not have
    export const misspelt = () => solve(${MODEL.replace('capacity', 'capacty')});
    // @ts-expect-error a type that no plugin provides
    export const unknown = () => solve(${MODEL.replace('fifo', 'lifo')});`;
  fs.writeFileSync(path.join(folder, 'main.ts'), program);
  const compiler = path.join(root, 'node_modules/.bin/tsc');
  await run(folder, compiler, 'main.ts', '--strict', '--module', 'nodenext', '--target', 'es2022');
  expect(Number(await run(folder, 'node', 'main.js'))).toBeCloseTo(MEAN_COUNT, 2);
}
