// Station types of a stranger: the simulator knows them only through the contract.
import {
  createFramework,
  defineCompositeType,
  definePlugin,
  defineStationType,
  QueuedriftError,
  readQueue,
} from '@queuedrift/core';
import * as z from '@queuedrift/core/zod';
import { simulator } from '../src/index.js';

export function create(): never {
  throw new QueuedriftError('unsupported', { found: 'it has no solver', remedy: 'Simulate it' });
}

/** One server, first come first served. */
const line = defineStationType({
  name: 'line',
  description: 'One server',
  parameters: (fields) => z.strictObject(fields.queue),
  create,
  simulate(parameters, host) {
    const { capacity, initial, services } = readQueue(parameters, host);
    const draw = services.map(({ shape }) => host.workSampler(shape));
    const jobs = [];
    let [head, tail] = [0, 0];
    const serve = (job) => {
      const { rate } = services[job.jobClass];
      host.start(job);
      const work = draw[job.jobClass](job);
      host.setTimer(
        rate.isConstant
          ? host.now + work / rate.max
          : rate.timeOfIntegral(rate.integral(host.now) + work),
        0,
      );
    };
    const arrive = (job) => {
      if (tail - head >= capacity) return host.refuse(job);
      host.admit(job);
      jobs[tail++] = job;
      if (tail - head === 1) serve(job);
    };
    return {
      capacity,
      arrive,
      reset() {
        head = tail = 0;
        initial.forEach((count, k) => {
          for (let i = 0; i < count; i++) arrive(host.initialJob(k));
        });
      },
      wake() {
        host.depart(jobs[head++]);
        if (head < tail) serve(jobs[head]);
        else head = tail = 0;
      },
    };
  },
});

/** A server for every job, up to the capacity. */
const delay = defineStationType({
  name: 'delay',
  description: 'No waiting',
  parameters: (fields) => z.strictObject(fields.queue),
  figures: { admissionRate: { label: 'Admission rate', unit: 'rate' } },
  create,
  simulate(parameters, host) {
    const { capacity, initial, services } = readQueue(parameters, host);
    const draw = services.map(({ shape }) => host.workSampler(shape));
    let count = 0;
    const arrive = (job) => {
      if (count >= capacity) return host.refuse(job);
      count++;
      host.admit(job);
      host.tally('admissionRate');
      host.start(job);
      host.setTimer(host.now + draw[job.jobClass](job) / services[job.jobClass].rate.max, 0, job);
    };
    return {
      capacity,
      servers: capacity,
      arrive,
      reset() {
        count = 0;
        for (let i = 0; i < initial[0]; i++) arrive(host.initialJob(0));
      },
      wake(_, job) {
        count--;
        host.depart(job);
      },
    };
  },
});

/** Two lines, one after the other. */
const pair = defineCompositeType({
  name: 'pair',
  description: 'Two lines',
  parameters: (fields) =>
    z.strictObject({ first: z.strictObject(fields.queue), second: z.strictObject(fields.queue) }),
  assemble(parameters, { partId, path, classes }) {
    const [entry, exit] = [partId('first'), partId('second')];
    return {
      entry,
      exit,
      parts: [
        { id: entry, path, type: line, parameters: parameters.first, classes },
        { id: exit, path, type: line, parameters: parameters.second, classes },
      ],
      routes: classes.map((name) => ({ from: entry, to: exit, class: name })),
    };
  },
});

export const stations = definePlugin({
  name: 'test',
  contract: 1,
  stationTypes: [line, delay, pair],
});
export const framework = createFramework([stations, simulator]);

export const simulate = (model, methodOptions = {}, options = {}) =>
  framework.solve(model, { method: 'simulation', methodOptions, ...options });
