# Nycz, Nycz and Czachórski (2021), §3.5: very variable arrivals and service.
# Add --method laplace for the paper's own method.
version: 1
horizon: { end: 120, step: 1 }
classes: [high, low]
sources:
  - { to: q, class: high, rate: { steps: [[0, 0.75], [20, 0]], period: 40 }, scv: 8 }
  - { to: q, class: low, rate: 0.75, scv: 5 }
stations:
  q:
    type: priority
    capacity: 20
    serviceByClass: { high: { rate: 1, scv: 8 }, low: { rate: 1, scv: 5 } }
