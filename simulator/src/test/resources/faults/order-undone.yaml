# Tile 1 freezes just after it is given an apply. A newer one comes 29 s later, and must stay.
platform: {mesh: 4x4}
applications:
  - {name: app, replicas: 3, settings: {v: "0"}}
  - &allocator {name: allocator, replicas: 3, allocator: true}
events:
  - {at: 1s, apply: [{name: app, replicas: 3, settings: {v: "1"}}, *allocator], via: 1, limit: 2min}
  - {at: 1001ms, pause: [1], for: 59s}
  - {at: 30s, apply: [{name: app, replicas: 3, settings: {v: "2"}}, *allocator], via: 2}
until: 62s
