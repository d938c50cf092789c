# Yu (1977), table 8.5: a server whose rate follows its count. The mean count is 20.16; exactly, 20.17.
version: 1
solver: { approximation: yu }
sources:
  - { to: cpu, rate: 2.85 }
stations:
  cpu: { type: multiserver, serviceRateByCount: [1, 1.8, 3] }
