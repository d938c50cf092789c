# Eight programs that go round a CPU and a disk for ever: a closed network, from a cold start.
version: 1
title: A CPU and a disk
timeUnit: ms
horizon: { end: 500, step: 5 }
stations:
  cpu: { type: fifo, initial: 8, service: { mean: 8, scv: 2 } }
  disk: { type: fifo, service: { mean: 10, scv: 0.25 } }
routes:
  - { from: cpu, to: disk }
  - { from: disk, to: cpu }
