import { showValue, suggest } from '@queuedrift/core';
import { TRAFFIC_LIMITS } from '../limits.js';
import type { Reading } from '../reading.js';
import { clockText } from '../wording.js';
import { bytesOf, type TrafficFile } from './file.js';
import type { Rows } from './rows.js';

/** A spreadsheet keeps a time of day, or a duration, as a date counted from this one. */
const DAY_ZERO = Date.UTC(1899, 11, 30) / 1000;
const FIRST_REAL_DATE = Date.UTC(1901, 0, 1) / 1000;

function cellText(value: unknown): string {
  if (!(value instanceof Date)) return String(value ?? '');
  if (Number.isNaN(value.getTime())) return '#VALUE!';
  // The library cuts a serial day off at the millisecond, so a whole second may be just short.
  const exact = value.getTime();
  const seconds = (Math.abs(exact % 1000) === (exact < 0 ? 1 : 999) ? exact + 1 : exact) / 1000;
  const whole = Math.abs(seconds - Math.round(seconds)) < 0.0015 ? Math.round(seconds) : seconds;
  if (whole >= FIRST_REAL_DATE) return clockText(whole).replace('T00:00:00', '');
  return `${Math.floor((whole - DAY_ZERO) / 3600)}${clockText(whole).slice(13)}`;
}

/** One sheet of an xlsx workbook. */
export async function workbookRows(file: TrafficFile, reading: Reading): Promise<Rows> {
  if (file.size > TRAFFIC_LIMITS.workbookBytes) {
    const found = `the workbook is larger than ${TRAFFIC_LIMITS.workbookBytes / 1e6} MB`;
    throw reading.tooLarge(found, 'Save the sheet as CSV, which may be of any size');
  }
  const bytes = new Uint8Array(file.size);
  let at = 0;
  for await (const piece of bytesOf(file, reading)) {
    bytes.set(piece, at);
    at += piece.length;
  }
  const { default: readWorkbook } = await import('read-excel-file/universal');
  const sheets = await readWorkbook(bytes.buffer).catch(() => {
    const remedy = 'Unpack it if it is an archive, or save the sheet as xlsx or CSV';
    throw reading.fault('it is a zip file, but no xlsx workbook that can be read', remedy);
  });
  const names = sheets.map(({ sheet }) => sheet);
  const wanted = reading.options.sheet;
  const filled = sheets.filter(({ data }) => data.length > 0);
  const chosen =
    wanted === undefined
      ? (filled.find(({ data }) => data.length > 2) ?? filled[0] ?? sheets[0])
      : (sheets.find(({ sheet }) => sheet.toLowerCase() === wanted.toLowerCase()) ??
        sheets[Number(wanted) - 1]);
  if (!chosen) throw reading.badOption('sheet', suggest(wanted ?? '', names));
  if (wanted === undefined && filled.length > 1) {
    reading.warn(
      'several-sheets',
      `only the sheet ${showValue(chosen.sheet)} was read, of ${names.join(', ')}. Choose with ${reading.spell('sheet')}.`,
    );
  }
  return {
    format: `sheet ${showValue(chosen.sheet)} of a workbook`,
    pointIsDecimal: true,
    async scan(visit) {
      chosen.data.some((row, i) => visit(row.map(cellText), i + 1) === true);
    },
  };
}
