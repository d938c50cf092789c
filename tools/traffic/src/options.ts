import type { TimeUnit } from '@queuedrift/core';

/** How to read a file. A column is given by its name, or by its number from 1. */
export interface ReadOptions {
  /** The column of arrival times, or of the intervals' starts. */
  readonly time?: string;
  /** The column of dates, where `time` holds only the time of day. */
  readonly date?: string;
  /** The column of arrivals per interval. */
  readonly count?: string;
  /** True if each row is one arrival. */
  readonly events?: boolean;
  /** The time that each count covers, such as `15min`. */
  readonly interval?: string;
  /** The first time to use. A time of day applies to every day. */
  readonly from?: string;
  /** The first time not to use. */
  readonly to?: string;
  /** The days of the week to use, such as `mon-fri`. */
  readonly days?: string;
  /** Conditions that a row must all meet, such as `outcome=AGENT` or `bytes>0`. */
  readonly where?: string | readonly string[];
  /** The column of job classes. */
  readonly class?: string;
  /** The column of service times or sizes, or one mean time such as `3min`. */
  readonly service?: string;
  /** The column of the times at which service ended, in place of `service`. */
  readonly end?: string;
  /** The time that one unit of `service` takes (`min`, `20ms`), or a speed (`50/s`, `1Gbit/s`). */
  readonly scale?: string;
  /** The column of waiting times. */
  readonly wait?: string;
  /** The unit of `wait`. */
  readonly waitUnit?: string;
  /** The condition that marks those who gave up, such as `outcome=HANG`. */
  readonly abandoned?: string;
  /** The length of the schedule's steps. By default it is chosen from the data. */
  readonly every?: string;
  /** Averages the file into a typical `day` or `week`. */
  readonly fold?: string;
  /** `dmy`, `mdy` or `ymd`. */
  readonly dateOrder?: string;
  /** A Luxon pattern, such as `dd-MM-yyyy HH.mm`. */
  readonly timeFormat?: string;
  /** The unit of times that are plain numbers, or `excel` for a spreadsheet's serial days. */
  readonly timeUnit?: string;
  /** The place whose clock the times follow, such as `Europe/Oslo`. */
  readonly zone?: string;
  /** `point` or `comma`. */
  readonly decimal?: string;
  /** A character, or `tab`, `space` or `none`. */
  readonly delimiter?: string;
  /** A code page, such as `windows-1251` or `shift_jis`. */
  readonly encoding?: string;
  /** A workbook's sheet, by name or number. */
  readonly sheet?: string;
}

export interface Monitoring {
  /** Called with the share of the file that has been read, from 0 to 1. */
  readonly onProgress?: (share: number) => void;
  readonly signal?: AbortSignal;
}

export interface FitOptions extends ReadOptions, Monitoring {
  /** By default, enough for the busiest step. */
  readonly servers?: number;
  readonly capacity?: number;
  /** The model's unit of time. */
  readonly unit?: TimeUnit;
  /** The file's path as the model will see it. A log's sources then get a `replay`. */
  readonly path?: string;
  /** `flags` makes messages say `--date-order dmy` where they would say `dateOrder: dmy`. */
  readonly spelling?: 'keys' | 'flags';
}

export const READ_KEYS = [
  'time',
  'date',
  'count',
  'events',
  'interval',
  'from',
  'to',
  'days',
  'where',
  'class',
  'service',
  'end',
  'scale',
  'wait',
  'waitUnit',
  'abandoned',
  'every',
  'fold',
  'dateOrder',
  'timeFormat',
  'timeUnit',
  'zone',
  'decimal',
  'delimiter',
  'encoding',
  'sheet',
] as const satisfies readonly (keyof ReadOptions)[];
