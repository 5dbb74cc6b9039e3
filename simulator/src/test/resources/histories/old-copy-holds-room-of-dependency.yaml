# web-2's old copy has the tile that bus needs. It may not stop while web-1 is down, and web-1 comes after bus.
version: 1
platform:
  tiles: [t0, t1, t2, t3, t4, t5, t6, t7]
  links: [[t0, t1], [t1, t2], [t0, t3], [t1, t4], [t0, t4], [t3, t5], [t0, t6], [t4, t6], [t6, t7], [t3, t7]]
  zones: {z1: [t0, t1], z2: [t2, t3], z3: [t4, t5], z4: [t6, t7]}
applications:
  - {name: web, replicas: 2, component: web, after: [bus], max-failures: 2, fenced: true, standby: true, settings: {start-takes: "429ms"}}
  - {name: allocator, replicas: 3, allocator: true}
  - {name: bus, grid: 1x2, command: [bus], grace: 1259ms, max-failures: 1, settings: {kill-takes: "90ms", stop-takes: "363ms"}}
  - {name: controller, replicas: 3, component: fan.controller}
fan: {controller: controller}
timing: {heartbeat: 84ms, timeout: 420ms, solve-limit: 231ms, start-up: 243ms}
min-members: all
events:
  - {at: start, network: {loss: 0.05, duplicate: 0.05, delay: 291ms}}
  - {at: 338ms, corrupt: [allocator-1], rate: 0.6}
  - {at: 623ms, network: {}}
  - {at: 623ms, crash: [t6]}
  - {at: 623ms, recover: [t0]}
until: 623ms
seed: 554371
