# Czachórski, Nycz and Pekergin (2009), example 5: short bursts of priority traffic.
# Each class has a buffer of its own. "--method markov" gives the exact curves of the paper.
version: 1
horizon: { end: 100, step: 1 }
classes: [high, low]
sources:
  - { to: server, class: high, rate: { steps: [[0, 0.4], [10, 0]], period: 20 } }
  - { to: server, class: low, rate: 0.4 }
stations:
  server: { type: priority, capacityByClass: { high: 20, low: 20 }, service: { rate: 1 } }
