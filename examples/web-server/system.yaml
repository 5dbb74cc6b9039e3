# A web server that moves when its machine is lost. It answers with the name of its tile.
# In the demo, open http://127.0.0.1:8000, type "crash web", and reload the page.
platform:
  tiles: [pi1, pi2, pi3]
  links: all
  capacity: {cpu: 4, memory: 3500}
applications:
  - {name: allocator, replicas: 3, allocator: true}
  - name: web
    command: [./programs/server.py]
    env: {HOST: 127.0.0.1, PORT: "8000"}   # on real machines, HOST: 0.0.0.0 lets others connect
    health: {http: "http://127.0.0.1:8000/"}
