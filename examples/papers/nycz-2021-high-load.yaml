# Nycz, Nycz and Czachórski (2021), §3.3: the two classes take turns to fill the buffer.
# Add --method laplace for the paper's own method.
version: 1
horizon: { end: 120, step: 1 }
classes: [high, low]
sources:
  - { to: q, class: high, rate: { steps: [[0, 2.4], [20, 0]], period: 40 } }
  - { to: q, class: low, rate: 1 }
stations:
  q:
    type: priority
    capacity: 20
    service: { rate: 1 }
