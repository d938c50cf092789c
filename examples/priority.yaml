# Voice before data on one link, with a shared buffer from which voice pushes data out.
version: 1
title: Voice before data
timeUnit: ms
horizon: { end: 200, step: 2 }
classes: [voice, data]
sources:
  - { to: link, class: voice, rate: { steps: [[0, 0.2], [50, 0.7], [100, 0.2]] } }
  - { to: link, class: data, rate: 0.5, scv: 2 }
stations:
  link: { type: priority, preemption: none, capacity: 20, service: { rate: 1 } }
