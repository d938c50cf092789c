# Czachórski, Fourneau, Nycz and Pekergin (2008), figure 7: how variability changes the mean
# count of G/G/20/20 at time 30. The paper draws its rates without stating them.
version: 1
horizon: { end: 30, step: 1 }
sources:
  - { to: markovian, rate: { linear: [[0, 8], [15, 28]], period: 15 } }
  - { to: general, rate: { linear: [[0, 8], [15, 28]], period: 15 }, scv: 2 }
stations:
  markovian: { type: multiserver, servers: 20, capacity: 20, service: { rate: 1 } }
  general: { type: multiserver, servers: 20, capacity: 20, service: { rate: 1, scv: 2 } }
