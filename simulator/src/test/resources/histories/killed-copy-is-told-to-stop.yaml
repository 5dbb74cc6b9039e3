# Tile t2 tells a copy to stop that is already being killed for its lease. That is no planned stop.
version: 1
platform:
  tiles: [t0, t1, t2, t3, t4, t5, t6]
  links: [[t0, t1], [t0, t2], [t2, t3], [t1, t3], [t0, t4], [t0, t5], [t2, t6]]
  zones: {z1: [t0, t1, t2], z2: [t3, t4, t5, t6]}
applications:
  - {name: bus, replicas: 3, command: [bus], grace: 297ms, max-failures: 2, fenced: true}
  - {name: controller, replicas: 3, component: fan.controller}
  - {name: web, command: [web], grace: 16ms, after: [bus], max-failures: 2, fenced: true, settings: {stop-takes: "1372ms"}}
  - {name: allocator, replicas: 3, allocator: true}
fan: {controller: controller}
events:
  - {at: start, partition: [t1, t2, t5, t6, t0]}
  - {at: 0s, network: {loss: 0.02, duplicate: 0.2, delay: 15ms}}
  - {at: 824ms, crash: [t1, t5]}
  - {at: 859ms, apply: [{name: bus, replicas: 3, command: [bus], grace: 297ms, max-failures: 2, fenced: true, settings: {revision: 1}}, {name: controller, replicas: 3, component: fan.controller}, {name: added, settings: {revision: 1}}, {name: web, command: [web], grace: 16ms, after: [bus], max-failures: 2, fenced: true, settings: {stop-takes: "1372ms"}}], via: t5}
  - {at: 873ms, pause: [t5], for: 1042ms}
  - {at: 1055ms, partition: [allocator-2, allocator-3, allocator-1, t2], blocks: out}
  - {at: 1280ms, apply: [{name: bus, replicas: 3, command: [bus], grace: 297ms, max-failures: 2, fenced: true}, {name: added, grid: 1x2, settings: {revision: 2}}, {name: controller, replicas: 3, component: fan.controller}, {name: web, command: [web], grace: 16ms, after: [bus], max-failures: 2, fenced: true, settings: {revision: 2, stop-takes: "1372ms"}}, {name: allocator, replicas: 3, allocator: true}], via: t5}
  - {at: 1655ms, heal: true}
  - {at: 1655ms, network: {}}
  - {at: 1655ms, fix: [bus-1, bus-2, bus-3, web]}
  - {at: 1655ms, recover: [t0, t1, t2, t3, t5, t6]}
until: 1655ms
seed: 378056
