import type { Job, SimulatedStation, SimulationHost } from '@queuedrift/core';
import { readSetup, roomOf, type PriorityParameters } from './model/setup.js';

/** The jobs of one class in order of arrival. The first is the one served. */
class Line {
  length = 0;
  private head = 0;
  private readonly jobs: Job[] = [];

  get first(): Job {
    return this.jobs[this.head];
  }

  push(job: Job): void {
    this.jobs[this.head + this.length++] = job;
  }

  pop(): Job {
    return this.jobs[this.head + --this.length];
  }

  shift(): Job {
    const job = this.jobs[this.head++];
    if (this.head > --this.length) {
      for (let i = 0; i < this.length; i++) this.jobs[i] = this.jobs[this.head + i];
      this.head = 0;
    }
    return job;
  }
}

const IDLE = -1;

/** The station, job by job. */
export function simulatePriority(
  parameters: PriorityParameters,
  host: SimulationHost,
): SimulatedStation {
  const setup = readSetup(parameters, host);
  const { capacity, room, initial, services, preemptive } = setup;
  const draw = services.map(({ shape }) => host.workSampler(shape));
  const lines = services.map(() => new Line());
  let count = 0;
  let serving = IDLE;
  let since = 0;
  let timer = 0;

  const serve = (k: number): void => {
    const { rate } = services[k];
    const job = lines[k].first;
    serving = k;
    since = host.now;
    host.start(job);
    const end = rate.isConstant
      ? since + (job.work > 0 ? job.work / rate.max : 0)
      : Math.max(since, rate.timeOfIntegral(rate.integral(since) + job.work));
    timer = host.setTimer(end, 0);
  };
  const serveHighest = (): void => {
    serving = IDLE;
    for (let k = 0; count > 0 && serving === IDLE; k++) if (lines[k].length > 0) serve(k);
  };
  const interrupt = (): void => {
    const { rate } = services[serving];
    const job = lines[serving].first;
    const done = rate.isConstant
      ? rate.max * (host.now - since)
      : rate.integral(host.now) - rate.integral(since);
    job.work = Math.max(0, job.work - done);
    host.cancel(timer);
    host.interrupt(job);
    serving = IDLE;
  };
  /** Pushes out the last job of the lowest class below `k`, unless it cannot be interrupted. */
  const makeRoom = (k: number): boolean => {
    for (let lowest = lines.length - 1; lowest > k; lowest--) {
      const inService = lowest === serving && lines[lowest].length === 1;
      if (lines[lowest].length === 0 || (inService && !preemptive)) continue;
      if (inService) interrupt();
      host.evict(lines[lowest].pop());
      count--;
      return true;
    }
    return false;
  };
  const admit = (job: Job, k: number): void => {
    job.work = draw[k](job);
    host.admit(job);
    lines[k].push(job);
    count++;
  };

  return {
    capacity: roomOf(setup),
    capacityByClass: room,
    reset() {
      count = 0;
      initial.forEach((jobs, k) => {
        lines[k].length = 0;
        for (let i = 0; i < jobs; i++) admit(host.initialJob(k), k);
      });
      serveHighest();
    },
    arrive(job) {
      const k = job.jobClass;
      if (lines[k].length >= room[k] || (count >= capacity && !makeRoom(k)))
        return host.refuse(job);
      admit(job, k);
      if (preemptive && k < serving) interrupt();
      if (serving === IDLE) serve(k);
    },
    wake() {
      count--;
      host.depart(lines[serving].shift());
      serveHighest();
    },
  };
}
