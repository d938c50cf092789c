import { QueuedriftError, suggest } from '@queuedrift/core';

export function refuseInput(found: string, remedy: string): never {
  throw new QueuedriftError('invalid-input', { found, remedy });
}

/** Throws if `options` has a key that is not `known`. */
export function checkKeys<Options extends object>(
  options: Options,
  known: readonly (keyof Options & string)[],
): void {
  for (const key of Object.keys(options)) {
    if (!(known as readonly string[]).includes(key))
      refuseInput(`"${key}" is not an option`, suggest(key, known));
  }
}
