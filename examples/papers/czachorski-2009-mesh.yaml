# Czachórski, Nycz and Pekergin (2009), example 4: six stations and three bursts of traffic.
# The text leaves open where the sources enter, where s5 sends, and the capacity of s5. It also
# starts s3 with 10 jobs in 5 places; here s3 has 10.
version: 1
horizon: { end: 40, step: 0.5 }
sources:
  - { to: s1, rate: { steps: [[0, 0.1], [10, 4], [21, 0.1]] } }
  - { to: s5, rate: { steps: [[0, 0.1], [11, 4], [20, 0.1]] } }
  - { to: s6, rate: { steps: [[0, 0.1], [15, 2], [22, 4], [30, 2], [31, 0.1]] } }
stations:
  s1: { type: fifo, capacity: 10, initial: 5, service: { rate: 2 } }
  s2: { type: fifo, capacity: 20, initial: 10, service: { rate: 2 } }
  s3: { type: fifo, capacity: 10, initial: 10, service: { rate: 2 } }
  s4: { type: fifo, capacity: 10, initial: 5, service: { rate: 2 } }
  s5: { type: fifo, capacity: 10, initial: 5, service: { rate: 2 } }
  s6:
    type: fifo
    capacity: 20
    initial: 10
    service: { rate: { steps: [[0, 2], [15, 4], [31, 2]] } }
routes:
  - { from: s1, to: s2, probability: 0.3333 }
  - { from: s1, to: s3, probability: 0.3333 }
  - { from: s1, to: s4, probability: 0.3334 }
  - { from: s5, to: s2 }
  - { from: s6, to: s4, probability: 0.8 }
