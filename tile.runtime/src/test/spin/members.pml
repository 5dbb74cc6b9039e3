/*
 * Who the members are, as retile.tile.allocator.Membership chooses them, over any number of epochs.
 *
 * Tiles stop and start in any order. While those that are up are a quorum, a plan may commit with
 * any view that has two healthy tiles, since a view can be late or wrong. Faulty tiles stay members
 * to make up MIN_MEMBERS. agreement.pml shows that each such step has one outcome.
 *
 * -DTILES and -DMIN_MEMBERS set the size. -DNO_FLOOR makes the healthy tiles the only members.
 */

#include "sets.pml"

byte up = ALL;
byte members = ALL;
bool filled = true;  /* false from a restart of planning until there are MIN_MEMBERS again */

hidden byte next, missing, i;

/* Membership.fill, for the faulty tiles of one rank. */
inline fillFrom(candidates, healthy) {
  for (i : 0 .. TILES - 1) {
    if
    :: missing > 0 && has(candidates, i) ->
       missing--;
       next = (has(members, i) || quorum(healthy, next | bit(i)) -> next | bit(i) : next)
    :: else
    fi
  }
}

/* The faulty tiles that are up stand for the blamed ones. */
inline commit(healthy) {
  next = healthy;
#ifndef NO_FLOOR
  missing = (count(healthy) < MIN_MEMBERS -> MIN_MEMBERS - count(healthy) : 0);
  fillFrom(~healthy & members & up, healthy);
  fillFrom(~healthy & members & ~up, healthy);
  fillFrom(~healthy & ~members & up, healthy);
  fillFrom(~healthy & ~members & ~up, healthy);
#endif
  members = next;
  filled = filled || count(members) >= MIN_MEMBERS
}

/* One set of tiles, in each part that a set can play. */
proctype choice(byte set) {
  do
  :: d_step { up != set -> up = set }
  :: d_step { quorum(up, members) && count(set) >= 2 -> commit(set) }
  /* retile restart-planning */
  :: d_step { up == set && !quorum(up, members) -> members = set; filled = count(set) >= MIN_MEMBERS }
  od
}

active proctype properties() {
  bool oneAbsentTileBlocks, aMajorityIsBlocked;
  do
  :: d_step {
       oneAbsentTileBlocks = filled && count(up) >= TILES - 1 && !quorum(up, members);
       assert(!oneAbsentTileBlocks);
       aMajorityIsBlocked = filled && MIN_MEMBERS == TILES && 2 * count(up) > TILES && !quorum(up, members);
       assert(!aMajorityIsBlocked)
     }
  od
}

init {
  byte n;
  atomic {
    for (n : 1 .. ALL) { run choice(n) }
  }
}
