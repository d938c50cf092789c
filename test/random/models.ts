// Seeded random models of every kind: loads from 0.1 to 3, scvs from 0 to 8, rates from 1e-6 to 1e9.
import fc from 'fast-check';

const scv = fc.constantFrom(0, 0.25, 0.5, 1, 1, 1, 2, 4, 8);
const between = (min: number, max: number) =>
  fc
    .integer({ min: 0, max: 100 })
    .map((i) => Number((min * (max / min) ** (i / 100)).toPrecision(3)));
const capacity = fc.constantFrom(2, 5, 10, 20, 50, undefined);
const server = fc.record({ capacity, scv, speed: between(0.7, 2) });

/** All that any kind of model draws on. Rates are in units of `scale`. */
const ingredients = fc.record({
  scale: fc.integer({ min: -6, max: 9 }).map((power) => 10 ** power),
  form: fc.constantFrom('constant', 'steps', 'linear'),
  loads: fc.tuple(between(0.1, 1), between(0.5, 3)),
  arrivalScvs: fc.tuple(scv, scv, scv),
  shares: fc.tuple(between(1, 4), between(1, 4), between(1, 4)),
  stations: fc.tuple(server, server, server),
  servers: fc.constantFrom(2, 3, 5, 10, 30),
  classes: fc.constantFrom(2, 2, 3),
  probability: between(0.1, 0.7),
  flags: fc.tuple(fc.boolean(), fc.boolean()),
});

export type Ingredients = typeof ingredients extends fc.Arbitrary<infer Value> ? Value : never;

const horizon = ({ scale }: Ingredients, end = 100) => ({
  end: end / scale,
  step: end / 20 / scale,
});

function rate({ scale, form, loads: [low, high] }: Ingredients, factor = 1, end = 100) {
  const at = (share: number, load: number) => [(share * end) / scale, load * factor * scale];
  if (form === 'constant') return Math.sqrt(low * high) * factor * scale;
  if (form === 'linear') return { linear: [at(0, low), at(0.4, high), at(0.8, low)] };
  return { steps: [at(0, low), at(0.12, high), at(0.27, low)], period: (0.5 * end) / scale };
}

const service = (given: Ingredients, i: number, speed = given.stations[i].speed) => ({
  rate: speed * given.scale,
  scv: given.stations[i].scv,
});

const fifo = (given: Ingredients, i: number, speed?: number) => ({
  type: 'fifo',
  capacity: given.stations[i].capacity,
  service: service(given, i, speed),
});

const source = (given: Ingredients, to: string, factor = 1, end = 100) => ({
  to,
  rate: rate(given, factor, end),
  scv: given.arrivalScvs[0],
});

function byClass(given: Ingredients, count: number) {
  const classes = ['a', 'b', 'c'].slice(0, count);
  const total = given.shares.slice(0, count).reduce((a, b) => a + b);
  return {
    horizon: horizon(given),
    classes,
    sources: classes.map((name, k) => ({
      to: 'q',
      class: name,
      rate: rate(given, given.shares[k] / total),
      scv: given.arrivalScvs[k],
    })),
    serviceByClass: Object.fromEntries(classes.map((name, k) => [name, service(given, k)])),
  };
}

export const KINDS = {
  fifo: (given: Ingredients) => ({
    horizon: horizon(given),
    sources: [source(given, 'q')],
    stations: { q: fifo(given, 0, 1) },
  }),
  'fifo, several classes'(given: Ingredients) {
    const { serviceByClass, ...model } = byClass(given, given.classes);
    return {
      ...model,
      stations: { q: { type: 'fifo', capacity: given.stations[0].capacity, serviceByClass } },
    };
  },
  multiserver(given: Ingredients) {
    const { servers, scale, stations, flags } = given;
    const room = flags[0] && flags[1] ? 0 : stations[0].capacity;
    const q = {
      type: 'multiserver',
      servers,
      capacity: room === undefined ? undefined : servers + room,
      service: service(given, 0, 1),
      patience: flags[0] ? { mean: stations[1].speed / scale } : undefined,
    };
    return {
      horizon: horizon(given, 20),
      sources: [source(given, 'q', servers, 20)],
      stations: { q },
    };
  },
  priority(given: Ingredients) {
    const { serviceByClass, ...model } = byClass(given, given.classes);
    const { capacity } = given.stations[0];
    const room =
      given.flags[1] && capacity
        ? { capacityByClass: Object.fromEntries(model.classes.map((name) => [name, capacity])) }
        : { capacity };
    return {
      ...model,
      stations: {
        q: {
          type: 'priority',
          preemption: given.flags[0] ? 'resume' : 'none',
          ...room,
          serviceByClass,
        },
      },
    };
  },
  'jump-priority'(given: Ingredients) {
    const isMarkov = given.flags[0];
    const plain = {
      ...given,
      arrivalScvs: [1, 1, 1],
      stations: given.stations.map((own) => ({ ...own, scv: 1 })),
    } as Ingredients;
    const { serviceByClass, ...model } = byClass(isMarkov ? plain : given, 2);
    const jump = given.flags[1] ? { rule: 'balance' } : { probability: given.probability };
    return {
      ...model,
      stations: {
        q: {
          type: 'jump-priority',
          capacity: given.stations[0].capacity ?? 30,
          jump,
          service: serviceByClass.a,
        },
      },
    };
  },
  tandem: (given: Ingredients) => ({
    horizon: horizon(given),
    sources: [source(given, 'a')],
    stations: { a: fifo(given, 0), b: fifo(given, 1), c: fifo(given, 2) },
    routes: [
      { from: 'a', to: 'b' },
      { from: 'b', to: 'c' },
    ],
  }),
  feedback: (given: Ingredients) => ({
    horizon: horizon(given),
    sources: [source(given, 'a', 1 - given.probability)],
    stations: { a: fifo(given, 0), b: fifo(given, 1) },
    routes: [
      { from: 'a', to: 'b' },
      { from: 'b', to: 'a', probability: given.probability },
    ],
  }),
  overflow: (given: Ingredients) => ({
    horizon: horizon(given, 20),
    sources: [source(given, 'a', 1.5 * given.servers, 20)],
    stations: {
      a: {
        type: 'multiserver',
        servers: given.servers,
        capacity: given.servers,
        service: service(given, 0, 1),
      },
      b: {
        type: 'multiserver',
        servers: given.servers,
        capacity: 2 * given.servers,
        service: service(given, 1),
      },
    },
    routes: [{ from: 'a', to: 'b', on: 'overflow' }],
  }),
  'closed pair': (given: Ingredients) => ({
    horizon: horizon(given),
    stations: {
      a: { type: 'fifo', initial: given.servers, service: service(given, 0) },
      b: given.flags[0]
        ? { type: 'fifo', service: service(given, 1) }
        : { type: 'multiserver', servers: 2, service: service(given, 1, 0.6) },
    },
    routes: [
      { from: 'a', to: 'b' },
      { from: 'b', to: 'a' },
    ],
  }),
  'sdn-switch'(given: Ingredients) {
    const link = (i: number) => ({
      capacity: given.stations[i].capacity ?? 20,
      service: service(given, i, 0.5 * given.stations[i].speed),
    });
    const flowTable = {
      entries: 100,
      checkTime: 0.01 / given.scale,
      missProbability: given.probability,
    };
    return {
      horizon: horizon(given),
      sources: [source(given, 'q')],
      stations: {
        q: {
          type: 'sdn-switch',
          capacity: 20,
          flowTable,
          uplink: link(0),
          controller: link(1),
          downlink: link(2),
        },
      },
    };
  },
};

export type Kind = keyof typeof KINDS;

export const anyIngredients = fc.noBias(ingredients);

export function randomModels(kind: Kind, count: number, seed: number) {
  const offset = Object.keys(KINDS).indexOf(kind);
  return fc
    .sample(anyIngredients, { numRuns: count, seed: 100 * seed + offset })
    .map((given) => KINDS[kind](given));
}
