# A component that keeps its count when it moves.
# In the demo, type "crash counter", and it goes on from the same number on another tile.
platform:
  tiles: [pi1, pi2, pi3]
  links: all
  capacity: {cpu: 4, memory: 3500}
applications:
  - {name: allocator, replicas: 3, allocator: true}
  - name: counter
    component: example.counter   # the factory name in Counter.java
    settings: {millis: 1000}
