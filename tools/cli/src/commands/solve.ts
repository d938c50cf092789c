import type { Result, SolveOptions } from '@queuedrift/core';
import type { Command } from 'commander';
import { withModel } from '../input/model.js';
import { addModelOptions, type ModelOptions } from '../options/model.js';
import {
  addOutputOptions,
  addReportOption,
  formatOf,
  type OutputOptions,
} from '../options/output.js';
import {
  addSimulationOptions,
  addSolveOptions,
  solveOptions,
  type SolveFlags,
} from '../options/solve.js';
import { writeOutput } from '../output/files.js';
import { withInterrupt } from '../output/interrupt.js';
import { withProgress } from '../output/progress.js';
import { formatResult } from '../output/result.js';
import { printWarnings } from '../output/warnings.js';

const EXAMPLES = `
Examples:
  queuedrift solve model.yaml
  queuedrift solve model.yaml --set stations.link.capacity=50 --percentiles 50,99
  queuedrift solve model.yaml --method simulation --replications 2000 --out result.csv`;

export function define(command: Command): void {
  addModelOptions(command);
  addOutputOptions(command);
  addReportOption(command);
  addSolveOptions(command);
  addSimulationOptions(command);
  command.addHelpText('after', EXAMPLES);
  command.action((file: string, options: ModelOptions & OutputOptions & SolveFlags) =>
    withModel(file, options, async (model) => {
      const settings = solveOptions(options, model);
      const report = options.report === undefined ? undefined : await import('../report/write.js');
      const solve = (signal?: AbortSignal): Promise<Result> =>
        withProgress('Solving', (onProgress) => {
          const run = (given: SolveOptions): Promise<Result> =>
            model.framework.solveAsync(model.input, { ...given, signal, onProgress });
          return (
            report?.solveForPage(model.framework.parse(model.input), settings, run) ?? run(settings)
          );
        });
      // Only a method that takes over the model, as a simulation does, has a partial answer.
      const stoppable = model.framework.registry.methods.get(options.method ?? '')?.solveAsync;
      const solved = await (stoppable ? withInterrupt(solve) : solve());
      const result = {
        ...(report?.asAsked(solved, settings) ?? solved),
        warnings: [...model.warnings, ...solved.warnings],
      };
      writeOutput(formatResult(result, formatOf(options), model.input.title), options.out);
      if (options.report !== undefined)
        report?.writeReport(options.report, model, { result: solved });
      printWarnings(solved.warnings, model);
    }),
  );
}
