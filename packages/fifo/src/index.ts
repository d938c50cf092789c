import { definePlugin } from '@queuedrift/core';
import { fifoType } from './type.js';

/** Provides the station type `fifo`. */
export const fifo = definePlugin({
  name: '@queuedrift/fifo',
  contract: 1,
  stationTypes: [fifoType],
});
