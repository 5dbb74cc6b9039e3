# bus-2 keeps failing, so the old copy of bus-3 may not stop, and its fenced new copy may not start.
version: 1
platform:
  mesh: 4x2
applications:
  - {name: bus, replicas: 3, command: [bus], grace: 1465ms, fenced: true, standby: true, settings: {start-takes: "101ms", stop-takes: "201ms"}}
  - {name: controller, replicas: 3, grid: 2x1, oriented: true, component: fan.controller}
  - {name: allocator, replicas: 3, allocator: true}
fan: {controller: controller}
events:
  - {at: start, disk: [1, 2, 3, 4, 5, 6, 7, 8], sync: 40ms}
  - {at: 173ms, fail: [bus-2], tiles: [bus-2]}
  - {at: 411ms, partition: [bus-3], blocks: out}
  - {at: 466ms, drain: 1, via: 8, limit: 353ms}
  - {at: 490ms, pause: [8], for: 954ms}
  - {at: 778ms, undrain: 1, via: 8, limit: 61ms}
  - {at: 1003ms, clock: [controller-1], forward: 53258ms}
  - {at: 1258ms, heal: true}
  - {at: 1378ms, heal: true}
  - {at: 1378ms, network: {}}
  - {at: 1378ms, crash: [1]}
  - {at: 1378ms, recover: [2, 3, 4, 5, 6, 7, 8]}
until: 1378ms
seed: 298049
