# A repair takes one node of added-2 while its shape changes. What is left of the old copy runs,
# but the replica is down, and added-1 must not wait for it for ever.
version: 1
platform:
  mesh: 3x3
applications:
  - {name: controller, replicas: 3, component: fan.controller}
  - {name: db, replicas: 3, component: counter, settings: {start-takes: "211ms"}}
  - {name: allocator, replicas: 3, allocator: true}
  - {name: row, grid: 1x2}
fan: {controller: controller}
events:
  - {at: 347ms, apply: [{name: controller, replicas: 3, component: fan.controller}, {name: added, replicas: 2, grid: 1x2, settings: {revision: 1}}, {name: db, replicas: 3, component: counter, settings: {revision: 1, start-takes: "211ms"}}, {name: allocator, replicas: 3, allocator: true}, {name: row, grid: 1x2}], via: 2, limit: 212ms}
  - {at: 396ms, partition: [7, 9], bridge: [8]}
  - {at: 463ms, apply: [{name: controller, replicas: 3, component: fan.controller}, {name: added, replicas: 2, settings: {revision: 2}}, {name: db, replicas: 3, component: counter, settings: {revision: 2, start-takes: "211ms"}}], via: 7}
  - {at: 625ms, partition: [1]}
  - {at: 1868ms, heal: true}
until: 2385ms
seed: 346642
