# Yu (1977), §7: the twelve links of CIGALE under message switching, rebuilt from tables 7.2 to 7.4.
# Add --set solver.approximation=yu for column P of table 7.5a.
version: 1
timeUnit: s
sources:
  - { to: link1, rate: 3 }
  - { to: link2, rate: 9 }
  - { to: link3, rate: 4 }
  - { to: link4, rate: 8 }
  - { to: link5, rate: 4 }
  - { to: link6, rate: 8 }
  - { to: link7, rate: 8 }
  - { to: link8, rate: 4 }
  - { to: link9, rate: 8 }
  - { to: link10, rate: 4 }
  - { to: link11, rate: 8 }
  - { to: link12, rate: 8 }
stations:
  link1: { type: fifo, service: { rate: 10, scv: 0.8 } }
  link2: { type: fifo, service: { rate: 16, scv: 0.8 } }
  link3: { type: fifo, service: { rate: 16, scv: 0.8 } }
  link4: { type: fifo, service: { rate: 14, scv: 0.8 } }
  link5: { type: fifo, service: { rate: 9, scv: 0.8 } }
  link6: { type: fifo, service: { rate: 9, scv: 0.8 } }
  link7: { type: fifo, service: { rate: 10, scv: 0.8 } }
  link8: { type: fifo, service: { rate: 10, scv: 0.8 } }
  link9: { type: fifo, service: { rate: 14, scv: 0.8 } }
  link10: { type: fifo, service: { rate: 14, scv: 0.8 } }
  link11: { type: fifo, service: { rate: 14, scv: 0.8 } }
  link12: { type: fifo, service: { rate: 10, scv: 0.8 } }
routes:
  - { from: link2, to: link4, probability: 0.230769 }
  - { from: link2, to: link5, probability: 0.230769 }
  - { from: link12, to: link2, probability: 0.5 }
  - { from: link11, to: link8, probability: 0.5 }
  - { from: link4, to: link10, probability: 0.363636 }
  - { from: link9, to: link3, probability: 0.5 }
  - { from: link6, to: link3, probability: 0.5 }
  - { from: link7, to: link10, probability: 0.5 }
