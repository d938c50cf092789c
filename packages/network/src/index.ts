import { definePlugin, type Plugin } from '@queuedrift/core';
import { readPair } from './closed/pair.js';
import { ClosedNetwork } from './closed/system.js';
import { OpenNetwork } from './open/system.js';
import { decompositionRules } from './rules/rules.js';

/** Lets a model have routes and paths, and provides the decomposition rules. */
export const network: Plugin<never> = definePlugin({
  name: '@queuedrift/network',
  contract: 1,
  decompositionRules,
  composer: {
    compose(problem) {
      const pair = readPair(problem);
      return pair ? new ClosedNetwork(problem, pair) : new OpenNetwork(problem);
    },
  },
});
