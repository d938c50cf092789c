# One server through a day of changing traffic. "npm start" solves this model.
version: 1
title: An image-resizing server through a day
timeUnit: s

# With a traffic file, the horizon ends where the file does.
horizon: { step: 5 min }

sources:
  # Requests per quarter of an hour. The counts are synthetic: Poisson draws around three peaks.
  - { to: server, rate: { file: day.csv } }

stations:
  server:
    type: fifo
    capacity: 50 # a request that finds 50 present is lost
    service: { mean: 1 s, scv: 0.5 }
