const SECONDS = {
  ns: 1e-9,
  us: 1e-6,
  ms: 1e-3,
  s: 1,
  min: 60,
  h: 3600,
  d: 86400,
  week: 604800,
} as const;

export type TimeUnit = keyof typeof SECONDS;
export const TIME_UNITS = Object.keys(SECONDS) as TimeUnit[];

const SPELLINGS: readonly [RegExp, TimeUnit][] = [
  [/^(ns|nanoseconds?)$/, 'ns'],
  [/^([uµμ]s|microseconds?)$/, 'us'],
  [/^(ms|msecs?|milliseconds?)$/, 'ms'],
  [/^(s|secs?|seconds?)$/, 's'],
  [/^(mins?|minutes?)$/, 'min'],
  [/^(h|hrs?|hours?)$/, 'h'],
  [/^(d|days?)$/, 'd'],
  [/^(w|weeks?)$/, 'week'],
];

/** The unit that a spelling such as `minutes` stands for. */
export function timeUnitOf(spelling: string): TimeUnit | undefined {
  return SPELLINGS.find(([pattern]) => pattern.test(spelling.toLowerCase()))?.[1];
}

export function secondsIn(unit: TimeUnit): number {
  return SECONDS[unit];
}

const NUMBER = String.raw`(?:\d+(?:\.\d*)?|\.\d+)(?:e[-+]?\d+)?`;
const DURATION = new RegExp(String.raw`^(${NUMBER})?\s*(\p{L}+)$`, 'iu');
const RATE = new RegExp(String.raw`^(${NUMBER})\s*(?:/|per\s)(.+)$`, 'i');

/** Reads `3 min` or `20s` in the given unit; undefined if it is no duration. */
export function parseDuration(text: string, unit: TimeUnit): number | undefined {
  const [, amount, spelling = ''] = DURATION.exec(text.trim()) ?? [];
  const written = timeUnitOf(spelling);
  if (!written || amount === undefined) return undefined;
  return Number(((Number(amount) * SECONDS[written]) / SECONDS[unit]).toPrecision(15));
}

/** Reads `120/h` or `100 per 30 min` per the given unit; undefined if it is no rate. */
export function parseRate(text: string, unit: TimeUnit): number | undefined {
  const [, amount, per = ''] = RATE.exec(text.trim()) ?? [];
  const duration = parseDuration(per, unit) ?? parseDuration(`1 ${per}`, unit);
  return duration ? Number(amount) / duration : undefined;
}
