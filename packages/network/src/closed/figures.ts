import {
  ErlangMixture,
  MomentMixture,
  scaleDelay,
  type CountDistribution,
  type DelayDistribution,
  type Interval,
  type StationRecord,
} from '@queuedrift/core';
import type { Side } from './pair.js';

/** A station of the pair at one instant. */
export interface View {
  readonly side: Side;
  readonly other: Side;
  readonly count: CountDistribution;
  readonly population: number;
  readonly instant: Interval;
  /** Jobs since time 0. */
  readonly arrived: number;
  readonly served: number;
}

export function writeSide(view: View, record: StationRecord, row: number): void {
  const { side, other, count, population, instant } = view;
  const { total } = record;
  const servers = side.curve.servers(instant);
  const feeding = other.server(instant);
  const throughput = count.expect((n) => side.completions(n, instant));
  total.setCount(row, count, side.curve.capacity);
  total.set('utilization', row, count.expect((n) => Math.min(n, servers)) / servers);
  total.set(
    'serviceCapacity',
    row,
    side.completions(Math.max(population, Math.ceil(servers)), instant),
  );
  total.set(
    'arrivalRate',
    row,
    count.expect((n) => feeding.rate(population - n)) + side.again(instant) * throughput,
  );
  total.set('throughput', row, throughput);
  for (const figure of ['lossRate', 'abandonRate', 'lossProbability']) total.set(figure, row, 0);
  if (!record.steady) {
    total.set('cumulativeArrived', row, view.arrived);
    total.set('cumulativeServed', row, view.served);
    total.set('cumulativeLost', row, 0);
  }
  if (!record.wanted.delays) return;
  const inQueue = count.expect((n) => Math.max(0, n - servers));
  for (const [kind, present] of [
    ['Wait', inQueue],
    ['Response', count.mean],
  ] as const) {
    const delay = delayOf(view, kind === 'Response');
    const byLittle = record.steady && delay && delay.mean > 0;
    total.setDelay(
      kind,
      row,
      byLittle ? scaleDelay(delay, present / throughput / delay.mean) : delay,
    );
  }
}

/**
 * A job finds each count in proportion to the flow that arrives at it. It waits for the completions
 * that free a server, at the rates of the moment. In steady state the mean is then set by Little's law.
 */
function delayOf(
  { side, other, count, population, instant }: View,
  withService: boolean,
): DelayDistribution | undefined {
  const servers = Math.ceil(side.curve.servers(instant));
  const { scv } = side.curve.shape;
  const [feeding, again] = [other.server(instant), side.again(instant)];
  const first = Math.max(0, count.first - 1);
  const found = new Float64Array(
    Math.max(0, Math.min(population, count.first + count.length) - first),
  );
  found.forEach((_, i) => {
    const n = first + i;
    found[i] =
      count.at(n) * feeding.rate(population - n) +
      count.at(n + 1) * again * side.completions(n + 1, instant);
  });
  let total = found.reduce((a, b) => a + b, 0);
  // With no flow, it is the job that would come next.
  if (!(total > 0) && found.length > 0) total = found[found.length - 1] = 1;
  found.forEach((weight, i) => (found[i] = weight / total));

  const fastest = side.completions(population, instant);
  if (!(fastest > 0 && total > 0)) return undefined;
  if (servers === 1 && scv === 1 && fastest === side.completions(1, instant))
    return new ErlangMixture().set(found, found.length, first + (withService ? 1 : 0), fastest);
  const parts = new MomentMixture();
  found.forEach((weight, i) => {
    if (!(weight > 0)) return;
    const n = first + i;
    const gap = 1 / side.completions(n + 1, instant);
    const ahead = Math.max(0, n + 1 - servers);
    const rest = ahead > 0 ? (gap * (1 + scv)) / 2 : 0;
    const whole = Math.max(0, ahead - 1);
    const own = withService ? gap * Math.min(n + 1, servers) : 0;
    parts.add(
      weight,
      rest + whole * gap + own,
      rest * rest + scv * (whole * gap * gap + own * own),
    );
  });
  return parts.summarize();
}
