/** A timestamp cut into its parts. The calendar is not consulted here, since this runs for every row. */
export interface Stamp {
  /** All that is not the time of day. */
  readonly date: string;
  /** Since midnight. NaN if no clock shows it. */
  readonly seconds?: number;
  /** Seconds ahead of UTC, if the text says. */
  readonly offset?: number;
}

/** Hours ahead of UTC: the names of RFC 5322, and those of Europe. */
const ZONES: Record<string, number> = {
  Z: 0,
  UTC: 0,
  GMT: 0,
  EST: -5,
  EDT: -4,
  CST: -6,
  CDT: -5,
  MST: -7,
  MDT: -6,
  PST: -8,
  PDT: -7,
  WET: 0,
  WEST: 1,
  BST: 1,
  CET: 1,
  CEST: 2,
  EET: 2,
  EEST: 3,
};

const CLOCK = new RegExp(
  String.raw`(?<!\d)(\d\d?):(\d\d)(?::(\d\d)(?:[.,](\d+))?)?(?!\d)(?: ?([ap])\.?m\b\.?)?` +
    String.raw`(?: ?(${Object.keys(ZONES).join('|')})\b)?(?: ?([-+–]) ?(\d\d?)(?::?(\d\d))?(?!\d)(?: ?[ap]m)?)?`,
  'i',
);

export function splitStamp(text: string): Stamp {
  const match = CLOCK.exec(text);
  if (!match) return { date: text };
  const [whole, hours, minutes, second, fraction, half, zone, sign, zoneHours, zoneMinutes] = match;
  let hour = Number(hours);
  if (half) hour = hour > 12 ? NaN : (hour % 12) + (half === 'p' || half === 'P' ? 12 : 0);
  let seconds = 3600 * hour + 60 * Number(minutes) + (second ? Number(second) : 0);
  if (seconds > 86400 || Number(minutes) > 59 || Number(second) > 60) seconds = NaN;
  if (fraction) seconds += Number(fraction) / 10 ** fraction.length;
  const date = text.slice(0, match.index) + text.slice(match.index + whole.length);
  let offset = zone ? 3600 * ZONES[zone.toUpperCase()] : undefined;
  // 07:00-07:30 is an interval, known by its start; 2026-03-02T07:00-05:00 has an offset.
  const isInterval = sign !== '+' && !second && !zone && text[match.index - 1] !== 'T';
  if (sign && !isInterval)
    offset = (sign === '+' ? 60 : -60) * (60 * Number(zoneHours) + Number(zoneMinutes ?? 0));
  return { date, seconds, offset };
}
