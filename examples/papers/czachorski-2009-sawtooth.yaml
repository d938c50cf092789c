# Czachórski, Nycz and Pekergin (2009), example 1: an M/M/1/30 queue under TCP-like traffic.
# The paper draws its rates without stating them; these have the same shape.
version: 1
horizon: { end: 100, step: 0.5 }
sources:
  - { to: queue, rate: { linear: [[0, 0.4], [25, 1.6]], period: 25 } }
stations:
  queue: { type: fifo, capacity: 30, service: { rate: 1 } }
