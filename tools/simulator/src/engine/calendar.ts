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
  handle = 0;
  job: SimulatedJob | undefined = undefined;

  constructor(
    slot: number,
    public sleeper: Sleeper,
  ) {
    this.handle = slot;
  }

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
  /** True while the top has gone off. Most events set a timer, which then takes its place. */
  private topIsFree = false;

  get nextTime(): number {
    return this.size > 0 ? this.heap[0].time : Infinity;
  }

  clear(): void {
    while (this.size > 0) this.heap[--this.size].position = -1;
    this.order = 0;
    this.topIsFree = false;
  }

  set(time: number, sleeper: Sleeper, token: number, job: SimulatedJob | undefined): number {
    if (time === Infinity) return NO_TIMER;
    const { topIsFree } = this;
    const timer = topIsFree ? this.heap[0] : this.append(sleeper);
    this.topIsFree = false;
    timer.time = time;
    timer.order = this.order++;
    timer.token = token;
    if (timer.sleeper !== sleeper) timer.sleeper = sleeper;
    if (timer.job !== job) timer.job = job;
    if (topIsFree) this.lower(timer);
    else this.raise(timer);
    return (timer.handle = (timer.handle + SLOTS) & HANDLE_MASK);
  }

  cancel(handle: number): void {
    if (!(handle >= 0)) return;
    const timer: Timer | undefined = this.slots[handle & (SLOTS - 1)];
    if (timer?.handle === handle && timer.position >= (this.topIsFree ? 1 : 0)) this.remove(timer);
  }

  /** Sets off the earliest timer. */
  fire(): void {
    const timer = this.heap[0];
    this.topIsFree = true;
    timer.sleeper.wake(timer.token, timer.job);
    if (!this.topIsFree) return;
    this.topIsFree = false;
    this.remove(timer);
  }

  private append(sleeper: Sleeper): Timer {
    const { heap, slots } = this;
    if (this.size === heap.length) slots.push((heap[this.size] = new Timer(slots.length, sleeper)));
    const timer = heap[this.size];
    timer.position = this.size++;
    return timer;
  }

  private remove(timer: Timer): void {
    const last = this.heap[--this.size];
    if (last !== timer) {
      this.swap(timer, last);
      this.lower(last);
      this.raise(last);
    }
    timer.position = -1;
  }

  private lower(timer: Timer): void {
    const { heap, size } = this;
    for (let child; (child = 2 * timer.position + 1) < size;) {
      if (child + 1 < size && heap[child + 1].isBefore(heap[child])) child++;
      if (!heap[child].isBefore(timer)) return;
      this.swap(timer, heap[child]);
    }
  }

  private raise(timer: Timer): void {
    while (timer.position > 0) {
      const parent = this.heap[(timer.position - 1) >> 1];
      if (!timer.isBefore(parent)) return;
      this.swap(timer, parent);
    }
  }

  private swap(a: Timer, b: Timer): void {
    const { position } = a;
    this.heap[(a.position = b.position)] = a;
    this.heap[(b.position = position)] = b;
  }
}
