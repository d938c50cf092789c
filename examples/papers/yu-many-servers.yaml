# Yu (1977), tables 8.1 to 8.4: four servers at a load of 0.85. The mean count of m-m-4 is 7.354.
# For the others he prints the mean number waiting, given that some are: 5.268 and 14.7.
version: 1
solver: { approximation: yu }
sources:
  - { to: m-m-4, rate: 3.4 }
  - { to: e2-m-4, rate: 3.4, scv: 0.5 }
  - { to: h2-m-4, rate: 3.4, scv: 4 }
stations:
  m-m-4: { type: multiserver, servers: 4, service: { rate: 1 } }
  e2-m-4: { type: multiserver, servers: 4, service: { rate: 1 } }
  h2-m-4: { type: multiserver, servers: 4, service: { rate: 1 } }
