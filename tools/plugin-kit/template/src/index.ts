import {
  definePlugin,
  defineStationType,
  readQueue,
  singleServerStation,
  type Fields,
} from '@queuedrift/core';
import * as z from '@queuedrift/core/zod';
import { SimulatedQueue } from './simulation.js';

/** The chance that an arrival joins, when it finds `count` present. Put your own rule here. */
function joining({ halfJoinAt }: { halfJoinAt: number }): (count: number) => number {
  return (count) => halfJoinAt / (halfJoinAt + count);
}

const stationType = defineStationType({
  name: 'my-station',
  description: 'One server, whose arrivals are put off by a long queue',

  // fields.queue is capacity, initial, service and serviceByClass.
  parameters: (fields: Fields) =>
    z.strictObject({ ...fields.queue, halfJoinAt: z.number().check(z.positive()) }),
  check: (parameters, place) => void readQueue(parameters, place),

  // Core turns this into every figure, over time and in steady state.
  create: (parameters, context) =>
    singleServerStation(readQueue(parameters, context), context, {
      admission: joining(parameters),
    }),

  // The same station job by job, for "queuedrift compare" and the conformance suite.
  simulate: (parameters, host) =>
    new SimulatedQueue(readQueue(parameters, host), host, joining(parameters)),
});

export const myStationPlugin = definePlugin({
  name: 'queuedrift-my-station',
  contract: 1,
  stationTypes: [stationType],
});
