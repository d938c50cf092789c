# Yu (1977), tables 3.1 to 4.8: one row of each kind of single server, with the mean count that he
# prints for method P. Methods B and A are the approximations gelenbe and kobayashi.
version: 1
solver: { approximation: yu }
sources:
  - { to: m-g-1, rate: 0.9 }
  - { to: e2-m-1, rate: 0.8, scv: 0.5 }
  - { to: e4-e2-1, rate: 0.85, scv: 0.25 }
  - { to: e2-h2-1, rate: 0.85, scv: 0.5 }
  - { to: d-m-1, rate: 0.7, scv: 0 }
stations:
  m-g-1: { type: fifo, service: { rate: 1, scv: 16 } } # table 3.1a: 69.75
  e2-m-1: { type: fifo, service: { rate: 1 } } # table 3.2: 3.200
  e4-e2-1: { type: fifo, service: { rate: 1, scv: 0.5 } } # table 4.1: 2.656
  e2-h2-1: { type: fifo, service: { rate: 1, scv: 8 } } # table 4.3: 21.32
  d-m-1: { type: fifo, service: { rate: 1 } } # table 4.8: 1.517
