# Only the higher replica's old copy is in a ring. Its requests to stop cross those of the lower one at every
# heartbeat, and each that it grants voids the grant that it is about to get.
version: 1
platform:
  mesh: 4x3
applications:
  - {name: web, replicas: 2, grid: 1x2, command: [web], grace: 446ms, after: [bus], max-failures: 1, standby: true}
  - {name: controller, replicas: 3, component: fan.controller}
  - {name: bus, grid: 1x2, command: [bus], grace: 877ms, max-failures: 1, fenced: true, settings: {kill-takes: "90ms", start-takes: "623ms", stop-takes: "1354ms"}}
  - {name: db, replicas: 2, component: counter, fenced: true, settings: {start-takes: "565ms"}}
  - {name: allocator, allocator: true}
fan: {controller: controller}
timing: {heartbeat: 34ms, timeout: 170ms, solve-limit: 503ms, start-up: 1213ms}
events:
  - {at: 0s, network: {loss: 0.02, duplicate: 0.2, delay: 2ms}}
  - {at: 276ms, pause: [controller-3], for: 177ms}
  - {at: 2334ms, partition: [5, 6, 7, 8, 9, 10, 11, 12], blocks: out, bridge: [3]}
  - {at: 2719ms, partition: [7, 6, 12, 8, 11], blocks: in, bridge: [1]}
  - {at: 3437ms, crash: [1]}
  - {at: 3449ms, recover: [1]}
  - {at: 3649ms, cut: [[8, 9]]}
  - {at: 3690ms, mend: [[8, 9], [4, 7], [9, 12]]}
  - {at: 5074ms, heal: true}
  - {at: 5131ms, network: {}}
until: 5131ms
seed: 695995
