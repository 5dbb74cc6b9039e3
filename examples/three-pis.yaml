# Three machines on one switch. Each holds an allocator and several other nodes.
# Lose one (type "crash pi3" in the demo), and the lowest priority gives way.
platform:
  tiles: [pi1, pi2, pi3]
  links: all
  capacity: {cpu: 4, memory: 3500}
applications:                        # highest priority first
  - {name: allocator, replicas: 3, allocator: true, solvers: [search, choco, ojalgo], needs: {cpu: 0.25, memory: 100}}
  - {name: control, replicas: 2, needs: {cpu: 1, memory: 200}}
  - name: vision
    nodes: [camera, track]
    links: [[camera, track]]
    max-hops: 0                      # both on one machine
    needs: {cpu: 0.5, memory: 400}
    node-needs: {track: {cpu: 2, memory: 1200}}
  - {name: status-light, component: led, settings: {color: green}, needs: {cpu: 0.1, memory: 20}}
  - {name: mapping, needs: {cpu: 1.5, memory: 1500}}
  - {name: recorder, needs: {cpu: 1.5, memory: 600}}
