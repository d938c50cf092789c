import type { Interval, Restorable, Tape } from '@queuedrift/core';
import type { Feedback } from './feedback.js';

/** Foretells the streams that close a loop, well enough that most intervals are solved only once. */
export class Forecast implements Restorable {
  private time = 0;
  private spacing = 0;
  private readonly latest: Float64Array;
  private readonly before: Float64Array;
  /** The middle of an interval solved whole and then taken back: its parts come next. */
  private trialTime = -1;
  private readonly trial: Float64Array;

  constructor(private readonly feedback: Feedback) {
    [this.latest, this.before, this.trial] = [0, 1, 2].map(() => feedback.assumed.slice());
  }

  forgetTrial(): void {
    this.trialTime = -1;
  }

  assume({ start, end }: Interval): void {
    const { latest, spacing } = this;
    const { assumed, isRate } = this.feedback;
    const ahead = (start + end) / 2 - this.time;
    const toTrial = this.trialTime - this.time;
    const between = toTrial > 0 && ahead <= 1.001 * toTrial;
    const other = between ? this.trial : this.before;
    const share = between ? ahead / toTrial : spacing > 0 ? -Math.min(4, ahead / spacing) : 0;
    for (let i = 0; i < assumed.length; i++) {
      const value = latest[i] + share * (other[i] - latest[i]);
      assumed[i] = isRate[i] ? Math.max(0, value) : between ? value : latest[i];
    }
  }

  /** Notes what was found over `interval`. */
  learn(interval: Interval, isTrial: boolean): void {
    const { latest, before, trial } = this;
    const { found } = this.feedback;
    const time = (interval.start + interval.end) / 2;
    for (let i = 0; i < found.length; i++) {
      before[i] = latest[i];
      latest[i] = found[i];
      if (isTrial) trial[i] = found[i];
    }
    if (isTrial) this.trialTime = time;
    this.spacing = time - this.time;
    this.time = time;
  }

  save(tape: Tape): void {
    tape.write(this.time);
    tape.write(this.spacing);
    tape.writeArray(this.latest);
    tape.writeArray(this.before);
  }

  restore(tape: Tape): void {
    this.time = tape.read();
    this.spacing = tape.read();
    tape.readArray(this.latest);
    tape.readArray(this.before);
  }
}
