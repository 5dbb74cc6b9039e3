# A new copy starts, says so, and crashes. The old one then stops on true news, so it is the fault
# that takes the replica down, and no planned change.
version: 1
platform:
  mesh: 4x4
applications:
  - {name: controller, replicas: 3, grid: 2x1, oriented: true, component: fan.controller}
  - {name: allocator, replicas: 3, allocator: true, solvers: [search, choco, ojalgo]}
  - {name: led, grid: 1x2, oriented: true, component: led, settings: {color: blue}}
fan: {controller: controller}
events:
  - {at: 0s, network: {loss: 0.1, duplicate: 0.2, delay: 35ms}}
  - {at: 257ms, crash: [3]}
  - {at: 305ms, recover: [3]}
  - {at: 390ms, crash: [3]}
  - {at: 1571ms, recover: [3]}
  - {at: 1843ms, crash: [16, 1, 10, 8, 4, 12]}
  - {at: 2325ms, crash: [13]}
until: 5877ms
seed: 439226
