# The hub dies, and no region is left. To start db-2, tile t2 needs a quorum's answers about its
# snapshot, and so must also ask t1, which the last plan holds for faulty.
version: 1
platform:
  tiles: [t0, t1, t2]
  links: [[t0, t1], [t0, t2]]
applications:
  - {name: db, replicas: 2, component: counter}
  - {name: controller, replicas: 2, component: fan.controller}
  - {name: allocator, replicas: 3, allocator: true}
  - {name: row, grid: 1x2}
fan: {controller: controller}
timing: {heartbeat: 55ms, timeout: 275ms, solve-limit: 467ms, start-up: 1029ms}
events:
  - {at: 650ms, pause: [allocator-1, db-2], for: 1682ms}
  - {at: 903ms, partition: [t0], blocks: out}
  - {at: 1927ms, heal: true}
  - {at: 1927ms, crash: [t0]}
until: 1927ms
seed: 886692
