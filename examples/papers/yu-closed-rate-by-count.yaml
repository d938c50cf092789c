# Yu (1977), table 8.7: five jobs, a disk, and processors that slow each other down.
# The mean count at the CPU is 3.653; exactly, 3.520.
version: 1
solver: { approximation: yu }
stations:
  cpu: { type: multiserver, initial: 5, serviceRateByCount: [1, 1.8, 2.6, 3.5, 4.4] }
  disk: { type: fifo, service: { rate: 4.25 } }
routes:
  - { from: cpu, to: disk }
  - { from: disk, to: cpu }
