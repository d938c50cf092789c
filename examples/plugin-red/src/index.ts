import { definePlugin } from '@queuedrift/core';
import { asymptoticRule } from './asymptotic-rule.js';
import { redType } from './red.js';

export const red = definePlugin({
  name: 'queuedrift-plugin-red',
  contract: 1,
  stationTypes: [redType],
  decompositionRules: [asymptoticRule],
});
