import type { DiffusionStation, StationContext } from '@queuedrift/core';
import { writeMeanResponses } from '../figures/little.js';
import type { Buffers } from '../model/buffers.js';
import { JumpStation } from '../station/station.js';
import { MergedChain, steadyOnly } from './merged-chain.js';
import { warnOfRange } from './range.js';

export function mergedStation(buffers: Buffers, context: StationContext): DiffusionStation {
  if (context.model.horizon) throw steadyOnly(context);
  return new JumpStation(buffers, context, new MergedChain(buffers, context), {
    observe(record, _row, rates, { census }) {
      warnOfRange(rates, census, context);
      if (record.wanted.delays) writeMeanResponses(record, rates, census);
    },
  });
}
