import { splitStamp } from './stamp.js';
import { isNumeral } from './number.js';

/** A `stamp` has a date and a time of day; a `clock` has only the time of day, or is a duration. */
export type Kind = 'missing' | 'number' | 'date' | 'clock' | 'stamp' | 'text';

const PLAIN = /^[!#-~](?:[ -~]*[!#-~])?$/;
// eslint-disable-next-line no-control-regex -- colour codes and padding are what is to be removed
const INVISIBLE = /\x1b\[[\d;]*m|[\x00\x1a\u200b\u200e\u200f\ufeff]/g;

/** Without padding or left-over quotes, and with one spelling for each letter and digit. */
export function cleanCell(cell: string): string {
  if (PLAIN.test(cell)) return cell;
  return cell
    .replace(INVISIBLE, '')
    .normalize('NFKC')
    .trim()
    .replace(/^=?"(.*)"$/s, '$1')
    .trim();
}

export const isMissing = (cell: string): boolean =>
  /^(|-+|\.|n\/?a|nan|nat|null|none|nil|\\N|#[a-z/0]+[!?]?)$/i.test(cell);

const DATE =
  /^(\d{1,4}([-/.]) ?\d\d?\2 ?\d{1,4}\.?|\d\d?\.?[-/ ]\p{L}{3,10}\.?[-/ ]\d{2,4}|\p{L}{3,10}\.? \d\d? \d{4}|\d{4}[-/ ]\p{L}{3,10}[-/ ]\d\d?)$/u;

/** What a cleaned cell looks like. */
export function kindOf(cell: string): Kind {
  if (isMissing(cell)) return 'missing';
  if (cell.length > 60 || !/\d/.test(cell)) return 'text';
  if (isNumeral(cell)) return 'number';
  const stamp = splitStamp(cell);
  const date = tidyDate(stamp.date);
  if (stamp.seconds === undefined) return DATE.test(date) ? 'date' : 'text';
  if (date === '') return 'clock';
  return DATE.test(date) || /^(\d{6}|\d{8})$/.test(date) ? 'stamp' : 'text';
}

/** A date without its weekday, brackets, commas and ordinal endings. */
export function tidyDate(date: string): string {
  return date
    .replace(
      /\b(mon|tue|wed|thu|fri|sat|sun)[a-z]*\b\.?|\bat\b|(?<=\d)(st|nd|rd|th)\b|[[\],]/gi,
      ' ',
    )
    .replace(/(\d{4})\s*[年년]\s*(\d+)\s*[月월]\s*(\d+)\s*[日일]/, '$1-$2-$3')
    .replace(/\s+/g, ' ')
    .replace(/^ |[ :_T-]+$/g, '');
}
