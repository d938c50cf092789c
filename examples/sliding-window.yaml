# Admission by sliding window: at most 20 packets in any window, which is M/D/20/20.
# After Czachórski, Fourneau, Nycz and Pekergin (2008).
version: 1
title: Admission by sliding window
horizon: { end: 20, step: 0.1 }
sources:
  - { to: window, rate: { steps: [[0, 12], [5, 28], [10, 16]] } }
stations:
  window:
    type: multiserver
    servers: 20
    capacity: 20
    service: { mean: 1, scv: 0 }
