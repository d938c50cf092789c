# A desk through a rush, in which the queue puts people off.
timeUnit: min
horizon: { end: 3 h, step: 5 min }
sources:
  - { to: desk, rate: { steps: [[0, 40/h], [1 h, 120/h], [2 h, 40/h]] } }
stations:
  desk: { type: my-station, halfJoinAt: 5, service: { mean: 1 min } }
