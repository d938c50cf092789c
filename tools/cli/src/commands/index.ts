import type { Command } from 'commander';

type Entry = readonly [
  name: string,
  summary: string,
  load: () => Promise<{ define(command: Command): void }>,
];

/** The subcommands, in the order of the help. Only the one that is run is loaded. */
export const COMMANDS: readonly Entry[] = [
  ['solve', 'Compute queue lengths, delays and loss', () => import('./solve.js')],
  ['init', 'Write a commented starter model', () => import('./init.js')],
  ['validate', 'Check a model without solving it', () => import('./validate.js')],
  ['schema', "Print the model's JSON Schema, for editors", () => import('./schema.js')],
  ['plugins', 'List the station types, methods and rules', () => import('./plugins.js')],
];
