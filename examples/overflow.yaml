# Two teams of specialists, whose callers overflow to generalists when every agent is busy.
version: 1
title: A call centre with overflow
timeUnit: min
horizon: { end: 4 h, step: 5 min }
classes: [sales, support]
sources:
  - { to: sales, class: sales, rate: { linear: [[0, 1], [2 h, 3], [4 h, 1]] } }
  - { to: support, class: support, rate: 1.5 }
stations:
  sales: { type: multiserver, servers: 10, capacity: 10, service: { mean: 4 min } }
  support: { type: multiserver, servers: 10, capacity: 10, service: { mean: 6 min } }
  generalists:
    {
      type: multiserver,
      servers: 7,
      service: { mean: 6 min },
      patience: { mean: 3 min },
      targetWait: 20 s,
    }
routes:
  - { from: sales, to: generalists, on: overflow }
  - { from: support, to: generalists, on: overflow }
