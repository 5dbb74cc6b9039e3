# Tiles 2, 6, 7 and 8 are a quorum of plan 2, but never hear that it is committed, and so lose their leases.
version: 1
platform:
  mesh: 4x2
  zones: {z1: [1, 2], z2: [3, 4, 5], z3: [6, 7, 8]}
applications:
  - {name: allocator, replicas: 3, allocator: true}
  - {name: web, grid: 1x2, command: [web], grace: 961ms, after: [bus], fenced: true, settings: {start-takes: "675ms"}}
  - {name: bus, replicas: 3, command: [bus], grace: 684ms, fenced: true, standby: true, settings: {start-takes: "351ms"}}
  - {name: controller, replicas: 3, component: fan.controller}
fan: {controller: controller}
events:
  - {at: 1410ms, crash: [1]}
  - {at: 1491ms, recover: [1]}
  - {at: 1737ms, crash: [1]}
  - {at: 1910ms, partition: [allocator-2, allocator-3, 3]}
until: 2697ms
seed: 448603
