# What the build solves so that the code of a typical run is in the cache.
timeUnit: min
horizon: { end: 4 min, step: 1 }
sources:
  - to: desk
    rate: { steps: [[0, 60/h], [2, 3]] }
stations:
  desk: { type: fifo, capacity: 10, service: { mean: 0.5, scv: 0.5 } }
