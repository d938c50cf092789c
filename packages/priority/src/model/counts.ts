import { CountDistribution, type Restorable, type Tape } from '@queuedrift/core';

/** What a method has found of the queue. Flows and shares are means over the last interval. */
export class Counts implements Restorable {
  readonly byClass: CountDistribution[];
  readonly total = new CountDistribution();
  /** By class: the rates of leaving served and lost, and the share of the server's time. */
  readonly served: Float64Array;
  readonly lost: Float64Array;
  readonly busy: Float64Array;
  /** The chance that a job of the class is refused as it arrives. */
  readonly refused: Float64Array;

  constructor(classCount: number) {
    this.byClass = Array.from({ length: classCount }, () => new CountDistribution());
    [this.served, this.lost, this.busy, this.refused] = [0, 0, 0, 0].map(
      () => new Float64Array(classCount),
    );
  }

  save(tape: Tape): void {
    for (const values of [this.served, this.lost, this.busy, this.refused]) tape.writeArray(values);
  }

  restore(tape: Tape): void {
    for (const values of [this.served, this.lost, this.busy, this.refused]) tape.readArray(values);
  }
}
