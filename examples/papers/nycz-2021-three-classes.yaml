# Nycz, Nycz and Czachórski (2021), §3.4: the medium class slowly pushes the low one out.
# Add --method laplace for the paper's own method.
version: 1
horizon: { end: 120, step: 1 }
classes: [high, medium, low]
sources:
  - { to: q, class: high, rate: { steps: [[0, 0.25], [20, 0]], period: 40 } }
  - { to: q, class: medium, rate: 0.5 }
  - { to: q, class: low, rate: 0.25 }
stations:
  q:
    type: priority
    capacity: 20
    serviceByClass: { high: { rate: 1 }, medium: { rate: 0.5 }, low: { rate: 1 } }
