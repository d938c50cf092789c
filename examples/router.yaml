# A router's output port, overloaded for 20 ms in every 100.
version: 1
title: A router's buffer under bursts
timeUnit: ms
horizon: { end: 200, step: 1 }
sources:
  - to: port
    rate: { steps: [[0, 5], [30, 11], [50, 5]], period: 100 }
    scv: 2
stations:
  port:
    type: fifo
    capacity: 64
    service: { rate: 8.3, scv: 0.5 } # 1,500-byte packets at 100 Mbit/s
