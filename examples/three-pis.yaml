# Three machines on one switch. Each holds an allocator and other nodes.
# Two machines have too little cpu for everything, so if any one is lost, the recorder gives way.
# In the demo, type "crash pi1" and then "recover pi1".
platform:
  tiles: [pi1, pi2, pi3]
  links: all
  capacity: {cpu: 4, memory: 3500}   # of each machine
applications:                        # highest priority first
  - {name: allocator, replicas: 3, allocator: true, solvers: [search, choco, ojalgo], needs: {cpu: 0.5, memory: 300}}
  - {name: control, replicas: 2, needs: {cpu: 0.5, memory: 200}}
  - name: vision
    nodes: [camera, track]
    links: [[camera, track]]
    max-hops: 0                      # both on one machine
    needs: {cpu: 0.5, memory: 400}
    node-needs: {track: {cpu: 2, memory: 1200}}
  - {name: status-light, component: led, settings: {color: green}, needs: {memory: 20}}
  - {name: mapping, needs: {cpu: 2, memory: 1500}}
  - {name: recorder, needs: {cpu: 2, memory: 600}}
