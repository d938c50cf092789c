import { spawnSync } from 'node:child_process';

/** An npm package that we are compared with; undefined if it is not installed. */
export async function importPeer<Module>(name: string): Promise<Module | undefined> {
  try {
    return await import(name);
  } catch (error) {
    if ((error as NodeJS.ErrnoException).code === 'ERR_MODULE_NOT_FOUND') return undefined;
    throw error;
  }
}

/**
 * Runs a Python script, which times itself and prints JSON as its last line. Undefined if Python
 * or one of `modules` is absent. The variable PYTHON names another interpreter than python3.
 */
export function runPython<Output>(modules: readonly string[], script: string): Output | undefined {
  const python = process.env.PYTHON ?? 'python3';
  const imports = modules.map((name) => `import ${name}`).join('\n');
  if (spawnSync(python, ['-c', imports]).status !== 0) return undefined;
  const { status, stdout, stderr } = spawnSync(python, ['-'], { input: script, encoding: 'utf8' });
  if (status !== 0) throw new Error(`The Python script failed:\n${stderr}`);
  return JSON.parse(stdout.trim().split('\n').at(-1) ?? '');
}
