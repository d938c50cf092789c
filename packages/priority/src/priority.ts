import { definePlugin, defineStationType } from '@queuedrift/core';
import { priorityParameters, readSetup } from './model/setup.js';
import { simulatePriority } from './simulate.js';
import { createExact, createStation } from './station/create.js';

const priorityType = defineStationType({
  name: 'priority',
  description: 'One server, classes in order of priority: preemptive-resume or non-preemptive',
  parameters: priorityParameters,
  check: (parameters, place) => void readSetup(parameters, place),
  create: createStation,
  methods: { markov: createExact },
  simulate: simulatePriority,
  figures: {
    meanCompletion: { label: 'Mean completion time', unit: 'time' },
    stdCompletion: { label: 'Standard deviation of the completion time', unit: 'time' },
  },
});

/** Adds the station type `priority`. */
export const priority = definePlugin({
  name: '@queuedrift/priority',
  contract: 1,
  stationTypes: [priorityType],
});
