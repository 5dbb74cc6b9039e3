# Tile 1 is cut off before it learns that its undrain has committed. The later drain must stay.
platform: {mesh: 4x4}
applications:
  - {name: app, replicas: 3, settings: {v: "0"}}
  - {name: allocator, replicas: 3, allocator: true}
events:
  - {at: 500ms, drain: 4, via: 1}
  - {at: 1s, undrain: 4, via: 1}
  - {at: 1012ms, partition: [1]}
  - {at: 5s, drain: 4, via: 2}
  - {at: 10s, heal: true}
until: 12s
