# Yu (1977), table 5.1b: two streams of arrivals with the same mean and scv (8), at a load of 0.85.
# The exact mean counts are 25.12 and 7.70. A method that sees two moments gives both the same.
version: 1
solver: { approximation: yu }
sources:
  - to: bursts # type A
    distribution: hyperexponential
    branches:
      [{ probability: 0.1879350348, mean: 4.888888889 }, { probability: 0.8120649652, mean: 0.1 }]
  - to: rare-gaps # type B
    distribution: hyperexponential
    branches:
      [{ probability: 0.0007137758744, mean: 71 }, { probability: 0.9992862241, mean: 0.95 }]
stations:
  bursts: { type: fifo, service: { mean: 0.85 } }
  rare-gaps: { type: fifo, service: { mean: 0.85 } }
