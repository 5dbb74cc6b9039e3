# Two members are absent, so the ballot needs the one whose disk is slow, and must wait for it.
version: 1
platform:
  torus: 3x2
  on-split: most-allocators
applications:
  - {name: allocator, replicas: 3, allocator: true}
  - {name: controller, replicas: 3, component: fan.controller}
  - {name: row, grid: 1x3}
fan: {controller: controller}
min-members: all
events:
  - {at: start, disk: [2, 3, 5], sync: 242ms}
  - {at: 6696ms, crash: [1], state: lost}
  - {at: 6765ms, crash: [controller-2], state: torn}
  - {at: 11964ms, recover: [3, 5]}
until: 11964ms
seed: 850551
