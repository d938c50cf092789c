# Yu (1977), section 7: feedback to a very variable server, where decomposition fails. Method P gives
# 264 jobs at the first station; his simulation, with mostly very short services, gives 165 ± 15.
version: 1
solver: { approximation: yu }
sources:
  - { to: first, rate: 0.5 }
stations:
  first: { type: fifo, service: { mean: 0.9, scv: 64 } }
  second: { type: fifo, service: { mean: 0.84 } }
routes:
  - { from: first, to: second, probability: 0.5 }
  - { from: second, to: second, probability: 0.5 }
  - { from: second, to: first, probability: 0.5 }
