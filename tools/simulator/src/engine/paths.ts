import type { Meter } from '../measure/meter.js';
import { SERVED, Visit, type Outcome } from '../measure/visit.js';
import type { SimulatedJob } from './job.js';
import type { Link } from './links.js';

/** A named path, whose delays are those of the jobs that happen to take it. */
export interface FollowedPath {
  readonly stops: readonly { readonly id: string; readonly isComposite: boolean }[];
  readonly meter: Meter;
}

/** A job's progress along a path. One that loops can be on the same path more than once. */
export class PathTrip extends Visit {
  position = 0;
  /**
   * The jobs that it stands for: itself, and those that turned off. Without this, losses early on
   * the path would count for more than later ones (Horvitz and Thompson 1952).
   */
  weight = 1;

  constructor(
    readonly path: FollowedPath,
    public next: PathTrip | undefined,
  ) {
    super();
  }
}

export function beginTrips(job: SimulatedJob, paths: readonly FollowedPath[]): void {
  for (const path of paths) {
    if (!path.meter.isFollowing) continue;
    job.trips = new PathTrip(path, job.trips);
    path.meter.follow(job.trips, job.waited);
  }
}

/** Moves on, ends or gives up the trips of a job that leaves its station by a link of that `probability`. */
export function advanceTrips(
  job: SimulatedJob,
  outcome: Outcome,
  link: Link | undefined,
  probability: number,
): void {
  let kept: PathTrip | undefined;
  for (let trip = job.trips, next; trip; trip = next) {
    next = trip.next;
    const { stops, meter } = trip.path;
    if (!(link?.inner && stops[trip.position].isComposite)) {
      if (outcome !== SERVED || ++trip.position === stops.length) {
        meter.conclude(trip, job.waited, outcome, trip.weight);
        continue;
      }
      const { id, isComposite } = stops[trip.position];
      if (id !== (isComposite ? link?.composite?.id : link?.to.id)) {
        meter.forget(trip);
        continue;
      }
      trip.weight /= probability;
    }
    trip.next = kept;
    kept = trip;
  }
  job.trips = kept;
}
