# A RED router between two built-in stations, through a burst. It needs --plugin examples/plugin-red.
title: Random early detection in front of a server pool
timeUnit: ms
horizon: { end: 600, step: 10 }
solver: { decomposition: asymptotic }
sources:
  - { to: access, rate: { steps: [[0, 0.6], [200, 1.3], [400, 0.6]] } }
stations:
  access: { type: fifo, service: { rate: 4 } }
  router:
    type: red
    capacity: 25
    minThreshold: 5
    maxThreshold: 30
    maxDropProbability: 0.5
    service: { rate: 1, scv: 0.5 }
  pool: { type: multiserver, servers: 4, service: { mean: 2 } }
routes:
  - { from: access, to: router }
  - { from: router, to: pool }
