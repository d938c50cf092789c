# Czachórski, Fourneau, Nycz and Pekergin (2008), figures 2 to 5 and 8 to 12: M/M/20/20 and
# M/M/2/2 under a sawtooth that stops at time 60. The paper draws its rates without stating them.
version: 1
horizon: { end: 70, step: 0.5 }
sources:
  - to: twenty
    rate:
      {
        linear:
          [[0, 8], [15, 28], [15, 8], [30, 28], [30, 8], [45, 28], [45, 8], [60, 28], [60, 0]],
      }
  - to: two
    rate:
      {
        linear:
          [
            [0, 0.8],
            [15, 2.8],
            [15, 0.8],
            [30, 2.8],
            [30, 0.8],
            [45, 2.8],
            [45, 0.8],
            [60, 2.8],
            [60, 0],
          ],
      }
stations:
  twenty: { type: multiserver, servers: 20, capacity: 20, service: { rate: 1 } }
  two: { type: multiserver, servers: 2, capacity: 2, service: { rate: 1 } }
