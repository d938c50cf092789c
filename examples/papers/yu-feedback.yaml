# Yu (1977), figure 7.1 and table 7.1a: two stations with feedback, at loads of 0.9 and 0.84.
version: 1
solver: { approximation: yu }
sources:
  - { to: first, rate: 0.5 }
stations:
  first: { type: fifo, service: { mean: 0.9, scv: 0.5 } }
  second: { type: fifo, service: { mean: 0.84, scv: 0.5 } }
routes:
  - { from: first, to: second, probability: 0.5 }
  - { from: second, to: second, probability: 0.5 }
  - { from: second, to: first, probability: 0.5 }
