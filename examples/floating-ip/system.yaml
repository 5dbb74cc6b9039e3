# An IPv4 address that one machine at a time holds, as with keepalived. See docs/examples.md.
# As it stands it changes nothing, and only says what it would do. In the demo, type "crash address".
platform:
  tiles: [pi1, pi2, pi3]
  links: all
  capacity: {cpu: 4, memory: 3500}
applications:
  - {name: allocator, replicas: 3, allocator: true}
  - name: address
    command: [./programs/floating_ip.py]
    fenced: true             # never on two machines at once
    health: {socket: true}
    settings:
      address: 192.0.2.100   # a free address on the machines' own network
      # interface: eth0      # set this to hold the address; it takes CAP_NET_ADMIN and CAP_NET_RAW
