# With no region, no plan can call tile 2 faulty, so the fenced node on tile 1 must not start again.
version: 1
platform:
  mesh: 1x2
applications:
  - {name: bus, grid: 1x2, component: bus, max-failures: 2, fenced: true, settings: {kill-takes: "90ms"}}
  - {name: web, grid: 1x2, command: [web], grace: 487ms, max-failures: 1, fenced: true}
  - {name: allocator, replicas: 4, allocator: true}
  - {name: controller, replicas: 3, component: fan.controller}
fan: {controller: controller}
timing: {heartbeat: 71ms, timeout: 213ms, solve-limit: 118ms, start-up: 1264ms}
min-members: 7
events:
  - {at: 1645ms, crash: [2]}
  - {at: 3993ms, crash: [1]}
  - {at: 4471ms, recover: [1]}
until: 4471ms
seed: 859107
