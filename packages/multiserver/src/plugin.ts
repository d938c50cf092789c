import { definePlugin, defineStationType, type Plugin, type StationType } from '@queuedrift/core';
import { requireExactChain } from './model/exact.js';
import { multiserverSchema, type MultiserverSchema } from './model/parameters.js';
import { readPool } from './model/pool.js';
import { SimulatedPool } from './simulation/simulated-pool.js';
import { FIGURES } from './station/figures.js';
import { MultiserverStation } from './station/station.js';

const multiserverType = defineStationType({
  name: 'multiserver',
  description: 'Many servers and one queue, with staffing schedules, losses and abandonment',
  parameters: multiserverSchema,
  figures: FIGURES,
  check: (parameters, place) => void readPool(parameters, place),
  create: (parameters, context) =>
    new MultiserverStation(readPool(parameters, context), context, context.approximation),
  methods: {
    // With exponential times the refined coefficients are the birth-death rates themselves.
    markov(parameters, context) {
      const pool = readPool(parameters, context);
      requireExactChain(parameters, pool, context);
      return new MultiserverStation(pool, context, 'refined');
    },
  },
  simulate: (parameters, host) => new SimulatedPool(readPool(parameters, host), host),
});

/** Adds the station type `multiserver`. */
export const multiserver: Plugin<StationType<'multiserver', MultiserverSchema>> = definePlugin({
  name: '@queuedrift/multiserver',
  contract: 1,
  stationTypes: [multiserverType],
});
