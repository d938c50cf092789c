/** M/M/1/10 at a load of 0.8. */
export const STEADY = `sources:
  - { to: desk, rate: 0.8 }
stations:
  desk:
    type: fifo
    capacity: 10
    service: { rate: 1 }
`;

/** The exact mean count of M/M/1/N, whose distribution is a truncated geometric one. */
export const meanCountOf = (load: number, capacity: number): number =>
  load / (1 - load) - ((capacity + 1) * load ** (capacity + 1)) / (1 - load ** (capacity + 1));

/** 30 + 120 + 60 arrivals in three hours. The queue grows until the rush ends, at 10:00. */
export const RUSH = `title: A rush
timeUnit: min
origin: 2026-03-02T08:00:00
horizon: { end: 3 h, step: 10 min }
sources:
  - to: desk
    rate: { steps: [[0, 30/h], [1 h, 120/h], [2 h, 60/h]] }
stations:
  desk: { type: fifo, capacity: 40, service: { rate: 90/h } }
`;
