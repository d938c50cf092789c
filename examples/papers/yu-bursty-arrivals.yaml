# Yu (1977), tables 5.2 to 5.4: arrivals more variable than Poisson, with his mean counts by method P.
version: 1
solver: { approximation: yu }
sources:
  - { to: h2-m-1, rate: 0.85, scv: 8 }
  - { to: h2-e2-1, rate: 0.85, scv: 8 }
  - { to: h2-h2-1, rate: 0.85, scv: 16 }
stations:
  h2-m-1: { type: fifo, service: { rate: 1 } } # table 5.2b: 22.5
  h2-e2-1: { type: fifo, service: { rate: 1, scv: 0.5 } } # table 5.3: 21.3
  h2-h2-1: { type: fifo, service: { rate: 1, scv: 16 } } # table 5.4: 77.9
