type Values = readonly (number | null | undefined)[];

const BLOCKS = ' ▁▂▃▄▅▆▇█';
const LEVELS = BLOCKS.length - 1;
export const CHART_WIDTH = 60;
const CHART_HEIGHT = 5;

/** Each column takes the highest value that it covers, so that no peak is lost. */
function toColumns(values: Values, width: number): number[] {
  return Array.from({ length: width }, (_, column) => {
    const from = Math.floor((column * values.length) / width);
    const to = Math.max(from + 1, Math.floor(((column + 1) * values.length) / width));
    let highest = 0;
    for (let i = from; i < to; i++) highest = Math.max(highest, values[i] || 0);
    return highest;
  });
}

/** Bars from zero to the highest value, as lines of text from the top down. */
function bars(values: Values, width: number, height: number): { lines: string[]; top: number } {
  const columns = toColumns(values, width);
  const top = Math.max(...columns);
  const eighths = columns.map((value) =>
    value > 0 ? Math.max(1, Math.round((value / top) * height * LEVELS)) : 0,
  );
  const lines = Array.from({ length: height }, (_, line) => {
    const floor = (height - 1 - line) * LEVELS;
    return eighths.map((level) => BLOCKS[Math.min(LEVELS, Math.max(0, level - floor))]).join('');
  });
  return { lines, top };
}

/** A chart one line high. */
export function sparkline(values: Values, width: number = 24): string {
  return bars(values, width, 1).lines[0];
}

export interface Axes {
  /** Writes a value for the vertical axis. */
  readonly value: (value: number) => string;
  /** Writes the position of the value at an index. */
  readonly position: (index: number) => string;
}

/** A small bar chart with both axes labelled. */
export function chart(values: Values, axes: Axes, height: number = CHART_HEIGHT): string {
  const { lines, top } = bars(values, CHART_WIDTH, height);
  const margin = Math.max(10, axes.value(top).length + 2);
  const last = values.length - 1;
  const middle = Math.round(last / 2);
  const [start, centre, end] = [0, middle, last].map(axes.position);
  const column = Math.round(((middle + 0.5) / values.length) * CHART_WIDTH - centre.length / 2);
  const fits = column > start.length && column + centre.length < CHART_WIDTH - end.length;
  const labels =
    (fits ? start.padEnd(column) + centre : start).padEnd(CHART_WIDTH - end.length) + end;
  return [
    ...lines.map(
      (line, i) => `${(i === 0 ? `${axes.value(top)} ┤` : '│').padStart(margin + 2)}${line}`,
    ),
    `${'0 └'.padStart(margin + 2)}${'─'.repeat(CHART_WIDTH)}`,
    `${' '.repeat(margin + 2)}${labels}`,
  ]
    .map((line) => `${line.trimEnd()}\n`)
    .join('');
}
