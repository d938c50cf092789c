/** The largest input accepted, and the most that is held in memory. */
export const TRAFFIC_LIMITS = {
  /** A workbook is unpacked whole. */
  workbookBytes: 30e6,
  rowCharacters: 2e6,
  classes: 50,
  /** Up to here every row's time is kept; a longer file is counted in short intervals. */
  exactRows: 1e6,
  /** Steps of one schedule. */
  steps: 1e6,
} as const;
