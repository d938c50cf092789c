# Three switches that share one controller. Every 100 ms most of the traffic changes sides,
# and for 20 ms the switch that gets it misses more often.
version: 1
title: Switches rerouted every 100 ms
timeUnit: ms
horizon: { end: 400, step: 5 }
sources:
  - { to: edge, rate: 1.4 }
stations:
  edge:
    type: sdn-switch
    capacity: 30
    flowTable: { entries: 500, checkTime: 0.8 us, missProbability: 0.05 }
    uplink: &link { capacity: 20, service: { rate: 1 } }
    controller: controller
    downlink: *link
  east:
    type: sdn-switch
    capacity: 30
    flowTable:
      {
        entries: 950,
        checkTime: 0.8 us,
        missProbability: { steps: [[0, 0.4], [20, 0.05]], period: 200 },
      }
    uplink: *link
    controller: controller
    downlink: *link
  west:
    type: sdn-switch
    capacity: 30
    flowTable:
      {
        entries: 950,
        checkTime: 0.8 us,
        missProbability: { steps: [[0, 0.05], [100, 0.4], [120, 0.05]], period: 200 },
      }
    uplink: *link
    controller: controller
    downlink: *link
  controller: { type: fifo, capacity: 50, service: { rate: 0.8 } }
routes:
  - { from: edge, to: east, probability: { steps: [[0, 0.8], [100, 0.2]], period: 200 } }
  - { from: edge, to: west, probability: { steps: [[0, 0.2], [100, 0.8]], period: 200 } }
paths:
  eastward: { stations: [edge, east] }
