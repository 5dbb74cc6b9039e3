# A flapping link moves an allocator while a crash is detected. The new one must not wait for its
# slow solver again, once the other has stopped waiting.
version: 1
platform:
  tiles: [t0, t1, t2, t3, t4, t5, t6]
  links: [[t0, t1], [t1, t2], [t0, t3], [t1, t3], [t3, t4], [t3, t5], [t3, t6]]
applications:
  - {name: db, replicas: 2, component: counter, settings: {start-takes: "721ms"}}
  - {name: controller, replicas: 3, component: fan.controller}
  - {name: allocator, replicas: 3, allocator: true}
  - {name: row, grid: 1x3}
fan: {controller: controller}
min-members: all
events:
  - {at: 0s, slow-solvers: [t0, t1, t2, t3, t4, t5, t6], factor: 3000}
  - {at: 776ms, cut: [[t3, t6]]}
  - {at: 1060ms, crash: [db-1]}
  - {at: 1161ms, mend: [[t3, t6]]}
  - {at: 1516ms, cut: [[t3, t6]]}
until: 1901ms
seed: 91012
