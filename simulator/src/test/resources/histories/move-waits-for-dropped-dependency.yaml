# bus is dropped, so web-2 cannot start, and the old copy of web-1 may not stop.
version: 1
platform:
  tiles: [t0, t1, t2, t3, t4, t5, t6, t7, t8]
  links: [[t0, t1], [t1, t2], [t0, t3], [t1, t3], [t2, t4], [t4, t5], [t4, t6], [t0, t7], [t2, t8], [t3, t8]]
applications:
  - {name: web, replicas: 3, grid: 1x2, command: [web], grace: 1036ms, after: [bus], max-failures: 1, fenced: true, standby: true, settings: {stop-takes: "187ms"}}
  - {name: bus, command: [bus], grace: 1417ms, fenced: true, settings: {kill-takes: "90ms"}}
  - {name: leak, component: leak, settings: {ends-after: "376ms", reboots-after: "698ms"}}
  - {name: db, replicas: 3, component: counter}
  - {name: controller, replicas: 3, component: fan.controller}
  - {name: allocator, allocator: true}
fan: {controller: controller}
min-members: all
events:
  - {at: 142ms, sabotage: [allocator], fault: lies}
  - {at: 355ms, partition: [web-1]}
  - {at: 566ms, cut: [[t1, t2], [t0, t7], [t4, t5], [t3, t8]]}
  - {at: 630ms, heal: true}
  - {at: 1132ms, fail: [web-1], once: true}
  - {at: 1968ms, shutdown: [t0]}
  - {at: 2038ms, partition: [t0, t1, t2, t3, t4, t5, t6, t7, t8]}
  - {at: 2402ms, crash: [allocator]}
  - {at: 2879ms, heal: true}
  - {at: 2879ms, network: {}}
  - {at: 2879ms, fix: [web-1, web-2, web-3, bus]}
  - {at: 2879ms, recover: [t0, t1, t2, t3, t4, t5, t6, t7, t8]}
until: 2879ms
seed: 508871
