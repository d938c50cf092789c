import type { Move } from '@queuedrift/core/grid';
import * as channels from './channels.js';
import { HIGHER, HIGHER_GAP, LOWER, OWN, OWN_GAP, type Layout, type Line } from './layout.js';

/** What a move means to the jobs. */
export const EVENT = {
  none: 0,
  higherAdmitted: 1,
  higherLost: 2,
  higherServed: 3,
  ownAdmitted: 4,
  ownLost: 5,
  ownServed: 6,
  /** A higher job is admitted in place of the last own job. */
  pushedOut: 7,
  lowerServed: 8,
} as const;
export const EVENT_COUNT = 9;

export interface Transition extends Move {
  readonly weight: number;
  readonly event: number;
}

/** Columns `first` to `last` of one line, leaving it at one rate. */
type Source = Omit<Transition, 'to'>;

/** Every way in which the state of a layout changes. */
export function transitionsOf(layout: Layout): Transition[] {
  const builder = new Builder(layout);
  layout.lines.forEach((line, from) => {
    builder.ownArrivals(line, from);
    if (layout.rules.higherRoom > 0) builder.higherArrivals(line, from);
    builder.service(line, from);
  });
  return builder.transitions;
}

class Builder {
  readonly transitions: Transition[] = [];

  constructor(private readonly layout: Layout) {}

  ownArrivals(line: Line, from: number): void {
    const { layout } = this;
    const gaps = layout.phases[OWN_GAP];
    const { rate, isLast } = gaps[line.ownGap];
    const top = layout.lengths[from] - 1;
    const arrive = (first: number, last: number, channel: number, event: number): void => {
      const step = event === EVENT.ownAdmitted ? 1 : 0;
      const next = { ...line, ownGap: line.ownGap + 1 };
      if (!isLast) return this.add(source(from, first, last, 0, channel, rate), next);
      gaps.forEach(({ start }, ownGap) =>
        this.add(source(from, first, last, step, channel, rate * start, event), {
          ...line,
          ownGap,
        }),
      );
    };
    if (line.server === OWN && line.higher === 0) {
      arrive(0, 0, channels.OWN_ARRIVAL, EVENT.ownAdmitted);
      arrive(1, top - 1, channels.BUSY_OWN_ARRIVAL, EVENT.ownAdmitted);
      if (layout.rules.blocked)
        this.start(source(from, 0, 0, 0, channels.LOWER_ARRIVAL, 1), line, LOWER);
    } else arrive(firstColumn(line), top - 1, channels.OWN_ARRIVAL, EVENT.ownAdmitted);
    const isFull = top === layout.roomAt(line.higher, line.server);
    arrive(top, top, channels.OWN_ARRIVAL, isFull ? EVENT.ownLost : EVENT.none);
  }

  higherArrivals(line: Line, from: number): void {
    const { layout } = this;
    const { rules, plan } = layout;
    const gaps = layout.phases[HIGHER_GAP];
    const { rate, isLast } = gaps[line.higherGap];
    const channel = channels.higherArrival(line.higher, line.server === HIGHER);
    const [first, top] = [firstColumn(line), layout.lengths[from] - 1];
    const next = { ...line, higherGap: line.higherGap + 1 };
    if (!isLast) return this.add(source(from, first, top, 0, channel, rate), next);
    gaps.forEach(({ start }, higherGap) => {
      const part = (a: number, b: number, step: number, event: number): Source =>
        source(from, a, b, step, channel, rate * start, event);
      const same = { ...line, higherGap };
      if (line.higher === plan.higherTop) {
        const isFull =
          line.higher === rules.higherRoom || layout.roomAt(line.higher, line.server) <= first;
        return this.add(part(first, top, 0, isFull ? EVENT.higherLost : EVENT.none), same);
      }
      const up = { ...same, higher: line.higher + 1 };
      const preempts = line.server === OWN && rules.preemptive;
      const enter = (move: Source, into: Line): void =>
        preempts ? this.start(move, into, HIGHER) : this.add(move, into);
      const fits = Math.min(top, layout.roomAt(up.higher, preempts ? HIGHER : line.server));
      const wakes = line.server === OWN && line.higher === 0 && !rules.preemptive;
      if (wakes) this.start(part(0, 0, 0, EVENT.higherAdmitted), up, HIGHER);
      enter(part(wakes ? 1 : first, fits, 0, EVENT.higherAdmitted), up);
      if (fits === top) return;
      const kept = line.server === OWN && !rules.preemptive ? 1 : 0;
      if (top === kept) return this.add(part(top, top, 0, EVENT.higherLost), same);
      const pushed = part(top, top, -1, EVENT.pushedOut);
      if (top > 1) return enter(pushed, up);
      layout
        .ownPhases(line.server)
        .forEach(({ start }, ownPhase) =>
          enter({ ...pushed, weight: pushed.weight * start }, { ...up, ownPhase }),
        );
    });
  }

  service(line: Line, from: number): void {
    const { layout } = this;
    const top = layout.lengths[from] - 1;
    if (line.server === OWN) {
      const { rate, isLast } = layout.ownPhases(OWN)[line.ownPhase];
      const serve = (first: number, last: number, channel: number): void =>
        isLast
          ? this.release(source(from, first, last, -1, channel, rate, EVENT.ownServed), line)
          : this.add(source(from, first, last, 0, channel, rate), {
              ...line,
              ownPhase: line.ownPhase + 1,
            });
      if (line.higher === 0) serve(1, top - 1, channels.BUSY_OWN_RATE);
      return serve(line.higher === 0 ? top : 1, top, channels.OWN_RATE);
    }
    const { rate, isLast } = layout.phasesOfServer(line.server)[line.phase];
    const isHigher = line.server === HIGHER;
    const channel = isHigher ? channels.higherRate(line.higher) : channels.LOWER_RATE;
    if (!isLast)
      return this.add(source(from, 0, top, 0, channel, rate), { ...line, phase: line.phase + 1 });
    const ending = source(
      from,
      0,
      top,
      0,
      channel,
      rate,
      isHigher ? EVENT.higherServed : EVENT.lowerServed,
    );
    this.release(ending, { ...line, higher: line.higher - (isHigher ? 1 : 0) });
  }

  /** A service ends, leaving the higher count of `line`, and the server takes the highest job. */
  private release(move: Source, line: Line): void {
    const { preemptive, blocked } = this.layout.rules;
    if (line.higher > 0) return this.start(move, line, HIGHER);
    if (preemptive && line.server === HIGHER)
      return this.add(move, { ...line, server: OWN, phase: 0 });
    const { first, last, step, channel } = move;
    if (!blocked || first + step > 0 || last < first) return this.start(move, line, OWN);
    this.start({ ...move, first: first + 1 }, line, OWN);
    this.start({ ...move, last: first, channel: channel + channels.TO_IDLE }, line, OWN);
    this.start({ ...move, last: first, channel: channel + channels.TO_LOWER }, line, LOWER);
  }

  /** A new service begins, in any of its first phases. */
  private start(move: Source, line: Line, server: number): void {
    const { layout } = this;
    const kept = layout.rules.preemptive ? line.ownPhase : 0;
    const phases = server === OWN ? layout.ownPhases(OWN) : layout.phasesOfServer(server);
    phases.forEach(({ start }, i) => {
      const [phase, ownPhase] = server === OWN ? [0, i] : [i, kept];
      this.add({ ...move, weight: move.weight * start }, { ...line, server, phase, ownPhase });
    });
  }

  private add({ from, first, last, step, channel, weight, event }: Source, into: Line): void {
    if (last < first || weight === 0) return;
    const to = this.layout.indexOf(into);
    this.transitions.push({ channel, weight, from, to, first, last, step, event });
  }
}

function source(
  from: number,
  first: number,
  last: number,
  step: number,
  channel: number,
  weight: number,
  event: number = EVENT.none,
): Source {
  return { from, first, last, step, channel, weight, event };
}

/** An own job that holds the server against higher ones is present. */
function firstColumn({ server, higher }: Line): number {
  return server === OWN && higher > 0 ? 1 : 0;
}
