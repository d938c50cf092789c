# Yu (1977), table 6.3: six programs that compute until a page fault, then wait for the disk.
# The CPU's utilization is 0.5892 by yu, 0.5749 by gelenbe, 0.7511 by gaver-shedler-wald; exactly, 0.6098.
version: 1
solver: { approximation: yu }
stations:
  cpu:
    type: fifo
    initial: 6
    service:
      distribution: hyperexponential
      branches:
        [
          { probability: 0.08805725485, mean: 155219.7696 },
          { probability: 0.9119427452, mean: 3682 },
        ]
  disk: { type: fifo, service: { mean: 20000, scv: 0 } }
routes:
  - { from: cpu, to: disk }
  - { from: disk, to: cpu }
