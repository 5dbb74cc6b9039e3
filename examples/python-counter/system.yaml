# A Python program that keeps its count when it moves.
# In the demo, type "crash counter", and it goes on from the same number on another tile.
platform:
  tiles: [pi1, pi2, pi3]
  links: all
  capacity: {cpu: 4, memory: 3500}
applications:
  - {name: allocator, replicas: 3, allocator: true}
  - name: counter
    command: [python3, programs/counter.py]
    settings: {seconds: 1}
    health: {socket: true}   # it is ready when it says so
