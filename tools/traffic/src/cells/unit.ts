import { secondsIn, timeUnitOf } from '@queuedrift/core';
import type { Column } from '../table/table.js';

/** The unit, in seconds, that a heading such as `Duration_hours` or `wait (ms)` names. */
export function headingUnit({ words }: Column): number | undefined {
  const all = words.split(' ');
  // A lone letter is a unit only after a name: `time_s`, but not `d`.
  const last = all.at(-1) ?? '';
  const spelling = { millis: 'ms', micros: 'us', usec: 'us', nanos: 'ns' }[last] ?? last;
  const unit = all.length > 1 || last.length > 1 ? timeUnitOf(spelling) : undefined;
  return unit && secondsIn(unit);
}
