/**
 * A stream of jobs is an array of numbers: these four, then each class's rate and scv.
 * `imbalance`, `gain` and `relaxation` describe the station that it leaves (see `Coupling`).
 */
export const CHANNEL = { total: 0, imbalance: 1, gain: 2, relaxation: 3 } as const;

export const FIRST_RATE = 4;

/** A class's scv follows its rate. */
export const rateChannel = (jobClass: number): number => FIRST_RATE + 2 * jobClass;

export const isRate = (channel: number): boolean =>
  channel === CHANNEL.total || (channel >= FIRST_RATE && channel % 2 === 0);

/** The stream that carries nothing. */
export function emptyStream(classCount: number): Float64Array {
  const values = new Float64Array(rateChannel(classCount));
  for (let k = 0; k < classCount; k++) values[rateChannel(k) + 1] = 1;
  return values;
}
