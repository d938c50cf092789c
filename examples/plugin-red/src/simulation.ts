import type { Job, Queue, SimulatedStation, SimulationHost } from '@queuedrift/core';

/** The router packet by packet. */
export class SimulatedRouter implements SimulatedStation {
  readonly capacity: number;
  /** The first is in service. */
  private line: Job[] = [];
  private readonly drawWork: ((job: Job) => number)[];

  constructor(
    private readonly queue: Queue,
    private readonly host: SimulationHost,
    private readonly admission: (count: number) => number,
  ) {
    this.capacity = queue.capacity;
    this.drawWork = queue.services.map(({ shape }) => host.workSampler(shape));
  }

  reset(): void {
    this.line = [];
    this.queue.initial.forEach((count, jobClass) => {
      for (let i = 0; i < count; i++) this.join(this.host.initialJob(jobClass));
    });
  }

  arrive(job: Job): void {
    const count = this.line.length;
    if (count < this.capacity && this.host.random() < this.admission(count)) this.join(job);
    else this.host.refuse(job);
  }

  /** The timer set by `serve` has gone off. */
  wake(): void {
    this.host.depart(this.line[0]);
    this.line.shift();
    if (this.line.length > 0) this.serve(this.line[0]);
  }

  private join(job: Job): void {
    this.host.admit(job);
    if (this.line.push(job) === 1) this.serve(job);
  }

  private serve(job: Job): void {
    const { rate } = this.queue.services[job.jobClass];
    const work = this.drawWork[job.jobClass](job);
    this.host.start(job);
    this.host.setTimer(rate.timeOfIntegral(rate.integral(this.host.now) + work), 0);
  }
}
