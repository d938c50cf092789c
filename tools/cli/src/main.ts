import { Command } from 'commander';
import { COMMANDS } from './commands/index.js';
import { reportFailure } from './output/failure.js';
import { writeStream } from './output/streams.js';

export { loadWorker } from './workers.js';

/** Set by the bundler. */
declare const QUEUEDRIFT_VERSION: string;

const GETTING_STARTED = `
To begin:
  queuedrift init model.yaml     write a commented model
  queuedrift solve model.yaml    see how its queue behaves

Exit status: 0 done, 2 the input is at fault, 1 anything else.`;

async function createProgram(args: readonly string[]): Promise<Command> {
  const program = new Command('queuedrift')
    .description('How queues behave while traffic changes: lengths, delays and loss over time.')
    .version(QUEUEDRIFT_VERSION)
    .addHelpText('after', GETTING_STARTED)
    .configureOutput({
      writeOut: (text) => writeStream('stdout', text),
      writeErr: (text) => writeStream('stderr', text),
    })
    .exitOverride();
  const wanted = args[0] === 'help' ? args[1] : args[0];
  for (const [name, summary, load] of COMMANDS) {
    const command = program.command(name).summary(summary).description(`${summary}.`);
    command.showHelpAfterError(`Run "queuedrift ${name} --help" for its options.`);
    if (name === wanted) (await load()).define(command);
  }
  return program.showHelpAfterError('Run "queuedrift --help" for the commands.');
}

/** Runs the command and sets the exit status. */
export async function main(args: readonly string[]): Promise<void> {
  try {
    const program = await createProgram(args);
    await program.parseAsync(args.length > 0 ? args : ['--help'], { from: 'user' });
  } catch (error) {
    const status = reportFailure(error);
    process.exitCode ||= status;
  }
}
