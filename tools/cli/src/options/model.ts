import type { Command } from 'commander';
import { collect } from './arguments.js';

export interface ModelOptions {
  readonly set?: readonly string[];
  readonly plugin?: readonly string[];
}

export function addPluginOption(command: Command): Command {
  return command.option(
    '--plugin <module>',
    'load a plugin from a file or a package (repeatable)',
    collect,
  );
}

export function addModelOptions(command: Command): Command {
  command
    .argument('<model>', 'a YAML or JSON model file, or - for standard input')
    .option(
      '--set <path=value>',
      'change a value of the model; null removes it (repeatable)',
      collect,
    );
  return addPluginOption(command);
}
