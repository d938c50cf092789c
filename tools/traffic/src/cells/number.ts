export type Mark = '.' | ',';

/** Thousands, or the lakhs and crores of India. */
const numeral = (decimal: string, group: string): RegExp =>
  new RegExp(
    String.raw`^[-+]?(?=${decimal}?\d)(\d*|[1-9]\d{0,2}(?:[${group} '’_]\d{3})+|[1-9]\d?(?:,\d\d)+${group}\d{3})(${decimal}\d*)?(e[-+]?\d+)?$`,
    'i',
  );

const NUMERALS = { '.': numeral('\\.', ','), ',': numeral(',', '\\.') };

/** The decimal marks under which the text is a number. */
export const marksOf = (text: string): Mark[] =>
  (['.', ','] as const).filter((mark) => NUMERALS[mark].test(text));

export const isNumeral = (text: string): boolean => marksOf(text).length > 0;

/** The number as JavaScript writes it, or undefined if it is none under this mark. */
export function plainNumeral(text: string, mark: Mark): string | undefined {
  if (!NUMERALS[mark].test(text)) return undefined;
  return mark === '.'
    ? text.replace(/[, '’_]/g, '')
    : text.replace(/[. '’_]/g, '').replace(',', '.');
}
