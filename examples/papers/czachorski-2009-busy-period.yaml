# Czachórski, Nycz and Pekergin (2009), figure 12: the busy period of an M/M/1/20 queue.
version: 1
sources:
  - { to: queue, rate: 0.75 }
stations:
  queue: { type: fifo, capacity: 20, service: { rate: 1 } }
