# The link between the last two allocators is cut during a repair. Once they have a route again,
# they must not start over with detecting the crash.
version: 1
platform:
  tiles: [pi1, pi2, pi3, pi4]
  links: all
  zones: {z1: [pi1], z2: [pi2], z3: [pi3], z4: [pi4]}
  capacity: {cpu: 4}
applications:
  - {name: controller, replicas: 3, needs: {cpu: 0.5}, component: fan.controller}
  - {name: allocator, replicas: 3, allocator: true, needs: {cpu: 0}}
  - {name: row, grid: 1x2, needs: {cpu: 0}}
  - {name: app1, replicas: 2, grid: 1x2, needs: {cpu: 2.5}, component: counter}
fan: {controller: controller}
events:
  - {at: 0s, slow-solvers: [pi1, pi2, pi3, pi4], factor: 300}
  - {at: 1017ms, crash: [allocator-1]}
  - {at: 1307ms, cut: [[pi2, pi3]]}
until: 1989ms
seed: 233118
