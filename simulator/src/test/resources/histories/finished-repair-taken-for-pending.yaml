# controller-2 is repaired, dropped and placed again within a second. Its last start is no repair,
# so tile 6 must not stop db-1 for it while db-2 is down.
version: 1
platform:
  mesh: 2x4
applications:
  - {name: controller, replicas: 3, grid: 2x1, oriented: true, component: fan.controller}
  - {name: db, replicas: 2, component: counter}
  - {name: allocator, replicas: 3, allocator: true}
  - {name: row}
fan: {controller: controller}
min-members: 5
events:
  - {at: 0s, network: {loss: 0.35, duplicate: 0.2, delay: 16ms}}
  - {at: 571ms, partition: [3, 1, 8, 6, 4, 7, 5]}
  - {at: 761ms, cut: [[1, 5]]}
  - {at: 910ms, heal: true}
  - {at: 1010ms, cut: [[2, 6]]}
  - {at: 1452ms, mend: [[2, 6]]}
  - {at: 1522ms, pause: [5, 3], for: 929ms}
  - {at: 1743ms, mend: [[1, 5]]}
until: 3127ms
seed: 698931
