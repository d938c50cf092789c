# Three stations in a row, through a rush that overloads the second.
version: 1
title: A tandem of three
timeUnit: s
horizon: { end: 200, step: 2 }
sources:
  - { to: parse, rate: { steps: [[0, 0.6], [40, 1.1], [100, 0.6]] } }
stations:
  parse: { type: fifo, capacity: 30, service: { rate: 1.5, scv: 0.5 } }
  query: { type: fifo, capacity: 30, service: { rate: 1 } }
  render: { type: fifo, capacity: 30, service: { rate: 1.3, scv: 0.5 } }
routes:
  - { from: parse, to: query }
  - { from: query, to: render }
paths:
  backend: { stations: [query, render] }
