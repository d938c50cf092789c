import type { Job } from '@queuedrift/core';

/** A job's place in the line. */
export interface Place {
  readonly index: number;
  job: Job;
  before: Place | undefined;
  after: Place | undefined;
  /** The handle of its completion while it is served, and of its abandonment while it waits. */
  timer: number;
}

/** The jobs present, in order of arrival; any of them may leave. Places are reused. */
export class Line {
  last: Place | undefined;
  length = 0;
  private readonly places: Place[] = [];
  private readonly free: Place[] = [];

  clear(): void {
    while (this.last) this.remove(this.last);
  }

  append(job: Job): Place {
    let place = this.free.pop();
    if (!place) {
      place = { index: this.places.length, job, before: undefined, after: undefined, timer: 0 };
      this.places.push(place);
    }
    place.job = job;
    place.before = this.last;
    place.after = undefined;
    if (this.last) this.last.after = place;
    job.note = place.index;
    this.length++;
    return (this.last = place);
  }

  placeOf(job: Job): Place {
    return this.places[job.note];
  }

  remove(place: Place): void {
    if (place.before) place.before.after = place.after;
    if (place.after) place.after.before = place.before;
    else this.last = place.before;
    this.length--;
    this.free.push(place);
  }
}
