# Yu (1977), table 8.6: ten jobs, six processors and a disk. The mean count is 6.48; exactly, 6.22.
version: 1
solver: { approximation: yu }
stations:
  cpu: { type: multiserver, servers: 6, initial: 10, service: { rate: 1 } }
  disk: { type: fifo, service: { rate: 5.7 } }
routes:
  - { from: cpu, to: disk }
  - { from: disk, to: cpu }
