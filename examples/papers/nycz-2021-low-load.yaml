# Nycz, Nycz and Czachórski (2021), §3.1: two priorities at a low load.
# Add --method laplace for the paper's own method.
version: 1
horizon: { end: 100, step: 1 }
classes: [high, low]
sources:
  - { to: q, class: high, rate: { steps: [[0, 0.4], [10, 0]], period: 20 } }
  - { to: q, class: low, rate: 0.4 }
stations:
  q:
    type: priority
    capacity: 20
    service: { rate: 1 }
