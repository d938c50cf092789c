# Czachórski, Nycz and Pekergin (2009), example 6: priority bursts that overload the server.
# Each class has a buffer of its own. "--method markov" gives the exact curves of the paper.
version: 1
horizon: { end: 120, step: 1 }
classes: [high, low]
sources:
  - { to: server, class: high, rate: { steps: [[0, 1.2], [20, 0]], period: 40 } }
  - { to: server, class: low, rate: 0.5 }
stations:
  server: { type: priority, capacityByClass: { high: 20, low: 20 }, service: { rate: 1 } }
