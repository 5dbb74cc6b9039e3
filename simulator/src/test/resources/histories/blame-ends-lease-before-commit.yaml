# The plan that blames pi2 is accepted long before it is on disk, and that ends its lease.
version: 1
platform:
  tiles: [pi1, pi2]
  links: all
  zones: {z1: [pi1], z2: [pi2]}
  on-split: most-allocators
  capacity: {cpu: 4, nodes: 4}
  tile-capacity: {pi2: {cpu: 6.5}}
applications:
  - {name: web, replicas: 2, grid: 1x2, needs: {cpu: 2}, component: web, fenced: true, settings: {kill-takes: "90ms"}}
  - {name: controller, replicas: 3, needs: {cpu: 1}, component: fan.controller}
  - {name: app1, grid: 1x2, needs: {cpu: 2.5}, exclusive: true}
  - {name: bus, replicas: 2, needs: {cpu: 2}, command: [bus], grace: 272ms, fenced: true, standby: true, settings: {kill-takes: "90ms", stop-takes: "194ms"}}
  - {name: allocator, allocator: true, needs: {cpu: 0}}
fan: {controller: controller}
min-members: all
events:
  - {at: 235ms, corrupt: [pi2]}
  - {at: 264ms, disk: [pi1, pi2], sync: 342ms}
until: 3643ms
seed: 13709
