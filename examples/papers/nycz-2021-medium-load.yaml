# Nycz, Nycz and Czachórski (2021), §3.2: the high class overloads the server in each burst.
# Add --method laplace for the paper's own method.
version: 1
horizon: { end: 120, step: 1 }
classes: [high, low]
sources:
  - { to: q, class: high, rate: { steps: [[0, 1.2], [20, 0]], period: 40 } }
  - { to: q, class: low, rate: 0.5 }
stations:
  q:
    type: priority
    capacity: 20
    service: { rate: 1 }
