# controller-3 runs on tiles that only an earlier plan names. Tile 10 must not take it for down,
# and stop allocator-2 for its repair while allocator-1 is down.
version: 1
platform:
  mesh: 4x4
applications:
  - {name: controller, replicas: 3, grid: 2x1, oriented: true, component: fan.controller}
  - {name: allocator, replicas: 3, allocator: true, solvers: [search, choco, ojalgo]}
  - {name: led, grid: 1x2, oriented: true, component: led, settings: {color: blue}}
fan: {controller: controller}
events:
  - {at: start, disk: [8], sync: 349ms}
  - {at: 0s, network: {loss: 0.05, duplicate: 0.2, delay: 74ms}}
  - {at: 224ms, slow-solvers: [allocator-1, allocator-2, allocator-3], factor: 3000}
  - {at: 556ms, crash: [controller-3], state: lost}
  - {at: 636ms, crash: [13]}
  - {at: 1599ms, crash: [12]}
  - {at: 1923ms, recover: [12]}
  - {at: 2104ms, partition: [allocator-3]}
  - {at: 2233ms, shutdown: [7]}
  - {at: 2704ms, heal: true}
  - {at: 2704ms, network: {}}
  - {at: 2704ms, recover: [10, 11]}
until: 2704ms
seed: 49546
