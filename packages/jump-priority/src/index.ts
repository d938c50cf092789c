import { definePlugin } from '@queuedrift/core';
import { jumpPriorityType } from './station-type.js';

export type { JumpFunction, JumpInput } from './model/jump-rule.js';

/** Adds the station type `jump-priority`, and with it the method `merging`. */
export const jumpPriority = definePlugin({
  name: '@queuedrift/jump-priority',
  contract: 1,
  stationTypes: [jumpPriorityType],
});
