# The link is mended just as one of the last two allocators votes. The other must follow that vote,
# since its own newer choice could only split the ballot.
version: 1
platform:
  tiles: [pi1, pi2, pi3, pi4]
  links: all
  zones: {z1: [pi1], z2: [pi2], z3: [pi3], z4: [pi4]}
  capacity: {cpu: 4}
  tile-capacity: {pi2: {cpu: 7.5}}
applications:
  - {name: controller, replicas: 3, needs: {cpu: 1.5}, component: fan.controller}
  - {name: allocator, allocator: true, needs: {cpu: 0}}
  - {name: row, needs: {cpu: 1}}
  - {name: app1, grid: 1x2, needs: {cpu: 2}, component: counter}
fan: {controller: controller}
timing: {heartbeat: 42ms, timeout: 126ms, solve-limit: 583ms, start-up: 811ms}
min-members: 4
events:
  - {at: 0s, slow-solvers: [pi1, pi2, pi3, pi4], factor: 3000}
  - {at: 663ms, cut: [[pi2, pi3]]}
  - {at: 669ms, crash: [allocator]}
  - {at: 891ms, mend: [[pi2, pi3]]}
until: 1645ms
seed: 575461
