import type { Heat } from '../page/page.js';
import type { ChartSpec } from './chart.js';
import { colour } from './dom.js';

/** The distribution over time as shades, each time's likeliest count the darkest. */
export function heatLayer({ rows, bin, values }: Heat, x: readonly number[]): ChartSpec['under'] {
  return {
    top: bin * values[0].length - 0.5,
    draw(plot) {
      const { ctx, bbox } = plot;
      const edge = (i: number): number =>
        Math.round(
          plot.valToPos(
            (x[rows[Math.max(0, i - 1)]] + x[rows[Math.min(rows.length - 1, i)]]) / 2,
            'x',
            true,
          ),
        );
      const level = (j: number): number => Math.round(plot.valToPos(j * bin - 0.5, 'y', true));
      ctx.save();
      ctx.beginPath();
      ctx.rect(bbox.left, bbox.top, bbox.width, bbox.height);
      ctx.clip();
      ctx.fillStyle = colour('line-0');
      values.forEach((column, i) => {
        const most = Math.max(...column);
        column.forEach((value, j) => {
          if (value === 0) return;
          ctx.globalAlpha = (value / most) ** 0.6;
          ctx.fillRect(edge(i), level(j + 1), edge(i + 1) - edge(i), level(j) - level(j + 1));
        });
      });
      ctx.restore();
    },
  };
}
