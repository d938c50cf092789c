import { Tape, type Evolving, type Gauge, type Interval } from '@queuedrift/core';
import { Feedback } from './feedback.js';
import { Forecast } from './forecast.js';
import type { Node } from './node.js';

const MOST_ROUNDS = 25;

/**
 * Stations that feed one another, or one that is in no loop, moved through time together.
 *
 * Method: they are solved in order over each interval, with the streams that close loops foretold.
 * If those turn out wrong the interval is solved again, so a loop may be much faster than the
 * interval; if they will not agree, the scheduler is told to shorten it.
 */
export class Group implements Evolving {
  readonly loop: { readonly feedback: Feedback; readonly forecast: Forecast } | undefined;
  private readonly checkpoint = new Tape();
  private disagreed = false;
  /** Solved since the scheduler last started an interval afresh. */
  private parts = 0;

  constructor(
    readonly nodes: readonly Node[],
    private readonly tolerance: number,
  ) {
    if (!nodes.some(({ incoming }) => incoming.some((link) => link.returns))) return;
    const feedback = new Feedback(nodes);
    this.loop = { feedback, forecast: new Forecast(feedback) };
  }

  /** Called before each step of the scheduler. */
  begin(): void {
    this.loop?.forecast.forgetTrial();
    this.discard();
  }

  advance(interval: Interval): boolean {
    const { nodes } = this;
    let exact = false;
    if (this.loop) this.advanceLoop(interval, this.loop.feedback, this.loop.forecast);
    else exact = nodes[0].advance(interval);
    for (let i = 0; i < nodes.length; i++) nodes[i].book(interval);
    return exact;
  }

  gauge(gauge: Gauge): void {
    for (const node of this.nodes) node.gauge(gauge);
    if (this.loop) gauge.watch(this.disagreed && this.parts > 1 ? 10 * this.tolerance : 0, 1);
  }

  save(tape: Tape): void {
    for (const node of this.nodes) node.save(tape);
    this.loop?.forecast.save(tape);
  }

  restore(tape: Tape): void {
    for (const node of this.nodes) node.restore(tape);
    this.loop?.forecast.restore(tape);
    this.discard();
  }

  private discard(): void {
    for (const node of this.nodes) node.discard();
    this.disagreed = false;
    this.parts = 0;
  }

  private advanceLoop(interval: Interval, feedback: Feedback, forecast: Forecast): void {
    const { nodes, checkpoint } = this;
    const { duration } = interval;
    forecast.assume(interval);
    checkpoint.rewind();
    if (duration > 0) for (const node of nodes) node.save(checkpoint);
    for (let round = 0; ; round++) {
      for (const node of nodes) node.advance(interval);
      feedback.collect();
      if (this.agrees(feedback, duration)) break;
      if (round === MOST_ROUNDS) {
        this.disagreed = true;
        break;
      }
      feedback.improve(round);
      checkpoint.rewind();
      if (duration > 0) for (const node of nodes) node.restore(checkpoint);
    }
    if (duration > 0) forecast.learn(interval, this.parts++ === 0 && interval.at > interval.start);
  }

  /** A mismatch passes if it is a small share of the flow and few jobs, or a tiny share. */
  private agrees({ shareMismatch, rateMismatch }: Feedback, duration: number): boolean {
    const { tolerance } = this;
    if (duration === 0) return shareMismatch <= 1e-9;
    if (shareMismatch <= 0.01 * tolerance) return true;
    const jobs = rateMismatch * duration;
    return jobs <= tolerance * (shareMismatch <= 10 * tolerance ? 1 : 0.01);
  }
}
