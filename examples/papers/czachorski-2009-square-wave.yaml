# Czachórski, Nycz and Pekergin (2009), example 2: an M/M/1/30 queue whose input swings
# between 0.25 and 5. The paper states neither the period nor the service rate.
version: 1
horizon: { end: 100, step: 0.5 }
sources:
  - { to: queue, rate: { steps: [[0, 0.25], [10, 5]], period: 20 } }
stations:
  queue: { type: fifo, capacity: 30, service: { rate: 2 } }
