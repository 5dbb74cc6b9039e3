# The seven situations of the paper's results figure, (a) to (g), on the system of paper.yaml.
#   retile demo examples/paper-results.yaml
#
#    1  2  3  4
#    5  6  7  8
#    9 10 11 12
#   13 14 15 16
platform:
  mesh: 4x4

applications:
  - {name: controller, replicas: 3, grid: 2x1, oriented: true, component: fan.controller}
  - {name: allocator, replicas: 3, allocator: true, solvers: [search, choco, ojalgo]}
  - {name: led, grid: 1x2, oriented: true, component: led, settings: {color: blue}}

fan:
  controller: controller

stand-ins: false # as in the paper, only the allocators of the plan can make the next one

events:
  # (a) Tile 5 works, but its neighbours do not, so it is left unused. The LED application, last
  # in priority, no longer fits.
  - {at: 2s, crash: [9]}
  - {at: 3s, crash: [8]}
  - {at: 4s, crash: [6]}
  - {at: 5s, crash: [1]}
  - {at: 6s, crash: [15]}
  # (b) Tile 8 recovers and is given a controller, which makes room for the LED application again.
  - {at: 8s, recover: [8]}
  # (c) Instances are dropped by priority: the LED application and an allocator, no controller.
  - {at: 11s, crash: [10]}
  # (d) The third controller finds no two tiles in a column. All three allocators run, although
  # they rank below it.
  - {at: 13s, crash: [8]}
  # (e) The two controllers disagree. The fan's process can trust neither, and stops the fan.
  - {at: 15s, corrupt: [controller-2]}
  # (f) They agree again, and the fan restarts.
  - {at: 17s, recover: [controller-2]}
  # (g) The controllers take the last four connected tiles, and no allocator is left. The fault
  # after that is not repaired.
  - {at: 19s, crash: [3]}
  - {at: 21s, crash: [controller-2]}
until: 24s
