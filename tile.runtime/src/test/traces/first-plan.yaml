# Three tiles are switched on and agree on their first plan. This is tile 1's side of it.
# Time 0 is the commit, so all that leads to it has a negative time.
#
# - view:   tile 1 reports no view until it is in contact with a quorum and sure of every link.
# - solve:  once a majority of the allocators has reported, each solves for itself.
# - offer:  they compare plans before they vote, since each has only one vote in a ballot.
# - accept: one vote is not enough. A voter accepts a plan that two of three voted for.
# - commit: a quorum has accepted. Ballot 0 needs no prepare and no promise.
# - node:   the tile starts what the plan gives it.
#
# options: --trace --no-heartbeats --tiles 1
platform: {mesh: 1x3}
applications:
  - {name: allocator, replicas: 3, allocator: true}
until: 10ms
