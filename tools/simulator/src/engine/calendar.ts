import type { SimulatedJob } from './job.js';

/** What a timer wakes. */
export interface Sleeper {
  wake(token: number, job: SimulatedJob | undefined): void;
}

// A handle is a timer's slot and, above it, a count of the slot's uses. Cancelling a timer that
// has just gone off therefore leaves the slot's next timer alone.
const SLOTS = 2 ** 23;
const HANDLE_MASK = 2 ** 30 - 1;
const NO_TIMER = -1;

class Timer {
  time = Infinity;
  order = 0;
  position = -1;
  token = 0;
  job: SimulatedJob | undefined = undefined;

  constructor(
    public handle: number,
    public sleeper: Sleeper,
  ) {}

  isBefore(other: Timer): boolean {
    return this.time < other.time || (this.time === other.time && this.order < other.order);
  }
}

/** The future events, in a binary heap. Those of one time go off in the order they were set. */
export class Calendar {
  private readonly slots: Timer[] = [];
  /** The heap, and after its `size` entries the timers not in use. */
  private readonly heap: Timer[] = [];
  private size = 0;
  private order = 0;

  get nextTime(): number {
    return this.size > 0 ? this.heap[0].time : Infinity;
  }

  clear(): void {
    while (this.size > 0) this.heap[--this.size].position = -1;
    this.order = 0;
  }

  set(time: number, sleeper: Sleeper, token: number, job: SimulatedJob | undefined): number {
    if (time === Infinity) return NO_TIMER;
    const { heap, slots } = this;
    if (this.size === heap.length) slots.push((heap[this.size] = new Timer(slots.length, sleeper)));
    const timer = heap[this.size];
    timer.time = time;
    timer.order = this.order++;
    timer.sleeper = sleeper;
    timer.token = token;
    timer.job = job;
    this.raise(timer, this.size++);
    return (timer.handle = (timer.handle + SLOTS) & HANDLE_MASK);
  }

  cancel(handle: number): void {
    if (!(handle >= 0)) return;
    const timer: Timer | undefined = this.slots[handle & (SLOTS - 1)];
    if (timer?.handle === handle && timer.position >= 0) this.remove(timer);
  }

  /** Sets off the earliest timer. */
  fire(): void {
    const timer = this.heap[0];
    this.remove(timer);
    timer.sleeper.wake(timer.token, timer.job);
  }

  private remove(timer: Timer): void {
    const { heap } = this;
    const size = --this.size;
    const last = heap[size];
    let hole = timer.position;
    timer.position = -1;
    if (last === timer) return;
    heap[size] = timer;
    for (let child = 2 * hole + 1; child < size; child = 2 * hole + 1) {
      if (child + 1 < size && heap[child + 1].isBefore(heap[child])) child++;
      (heap[hole] = heap[child]).position = hole;
      hole = child;
    }
    this.raise(last, hole);
  }

  private raise(timer: Timer, hole: number): void {
    const { heap } = this;
    while (hole > 0) {
      const parent = (hole - 1) >> 1;
      if (!timer.isBefore(heap[parent])) break;
      (heap[hole] = heap[parent]).position = hole;
      hole = parent;
    }
    (heap[hole] = timer).position = hole;
  }
}
