import type { Job, SimulatedStation, SimulationHost } from '@queuedrift/core';
import { HIGH, LOW, type Buffers } from '../model/buffers.js';

/** One buffer's jobs, in order of arrival. */
class Line {
  private jobs: Job[] = [];
  private first = 0;

  get length(): number {
    return this.jobs.length - this.first;
  }

  get head(): Job {
    return this.jobs[this.first];
  }

  push(job: Job): void {
    this.jobs.push(job);
  }

  shift(): Job {
    const job = this.jobs[this.first++];
    if (this.first > 64 + this.length) [this.jobs, this.first] = [this.jobs.slice(this.first), 0];
    return job;
  }
}

const IDLE = -1;

/** One server for two buffers. A job in the high buffer interrupts one of the low, which later resumes. */
export class SimulatedJumps implements SimulatedStation {
  readonly capacity: number;
  readonly capacityByClass: readonly number[];
  private readonly draws: ((job: Job) => number)[];
  private lines: Line[] = [];
  private serving = IDLE;
  private timer = 0;

  constructor(
    private readonly buffers: Buffers,
    private readonly host: SimulationHost,
  ) {
    this.capacity = buffers.total;
    this.capacityByClass = [buffers.high, buffers.low];
    this.draws = buffers.services.map(({ shape }) => host.workSampler(shape));
  }

  reset(): void {
    this.lines = [new Line(), new Line()];
    this.serving = IDLE;
    this.buffers.initial.forEach((count, k) => {
      for (let i = 0; i < count; i++) this.join(this.host.initialJob(k), k);
    });
  }

  arrive(job: Job): void {
    const { buffers, host } = this;
    const [high, low] = [this.lines[HIGH].length, this.lines[LOW].length];
    if (job.jobClass === HIGH)
      return buffers.highHasRoom(high, low) ? this.join(job, HIGH) : host.refuse(job);
    if (host.random() < buffers.jumpChance(high, low)) {
      host.tally('jumpRate');
      this.join(job, HIGH);
    } else if (buffers.lowHasRoom(high, low)) this.join(job, LOW);
    else host.refuse(job);
  }

  wake(buffer: number): void {
    this.host.depart(this.lines[buffer].shift());
    this.serving = this.lines.findIndex((line) => line.length > 0);
    if (this.serving !== IDLE) this.serve(this.serving);
  }

  private join(job: Job, buffer: number): void {
    const { host } = this;
    job.work = this.draws[buffer](job);
    host.admit(job, job.jobClass, buffer);
    this.lines[buffer].push(job);
    if (this.serving === LOW && buffer === HIGH) {
      const { head } = this.lines[LOW];
      head.work = Math.max(0, head.note - this.buffers.services[LOW].rate.integral(host.now));
      host.cancel(this.timer);
      host.interrupt(head);
    } else if (this.serving !== IDLE) return;
    this.serve(buffer);
  }

  private serve(buffer: number): void {
    const { host } = this;
    const { head } = this.lines[buffer];
    const { rate } = this.buffers.services[buffer];
    this.serving = buffer;
    // The work that the server will have done when this job ends.
    head.note = rate.integral(host.now) + head.work;
    host.start(head);
    this.timer = host.setTimer(Math.max(host.now, rate.timeOfIntegral(head.note)), buffer);
  }
}
