# Melikov, Rustamov, Jafarzade and Sztrik (2016), §4: separate buffers of 35 and 75 against a common one of 36.
# Add --method merging for the paper's own method.
version: 1
classes: [high, low]
sources:
  - { to: separate, class: high, rate: 2 }
  - { to: separate, class: low, rate: 0.5 }
  - { to: common, class: high, rate: 2 }
  - { to: common, class: low, rate: 0.5 }
stations:
  separate:
    type: jump-priority
    capacityByClass: { high: 35, low: 75 }
    service: { rate: 3 }
    jump: { rule: balance } # the paper's schema 1; its schema 2 is { probability: 0.5 }
  common:
    type: jump-priority
    capacity: 36
    service: { rate: 3 }
    jump: { rule: balance }
