/*
 * Tiles are added and removed while plans are made: no epoch has two plans.
 *
 * A plan may add tiles, which are no members until a later plan admits them. It may remove tiles,
 * which are no members from that plan on. A removed tile keeps its state and may go on voting. It
 * may be added again, with that state or none. Any tile may lose its state, and may miss any epochs.
 *
 * The model watches the agreement on the plan that follows one epoch, which may be any. Other
 * epochs commit as they please, so their number is unbounded. A tile is behind the watched epoch,
 * in it, or past it. It may enter that epoch however late, since a tile that lags may tell it.
 *
 * agreement.pml shows that fixed members who keep their state choose one plan. Here its ballots are
 * one vote for each tile, which is as safe as long as the same holds: any two quorums share a tile
 * that remembers. A vote that was sent stays readable.
 *
 * A tile that starts with no state draws an incarnation that no plan names yet. So for each plan it
 * is enough to know the tiles whose present incarnation it names.
 *
 * -DTILES sets the size. Every other flag breaks one rule.
 */

#include "sets.pml"

/* The newest plan. */
byte platform, members, admitted;

/* The watched plan, once there is one. */
byte watchedMembers, watchedAdmitted;
byte entered, past;  /* the tiles that are in its epoch, and those that have left it */
byte voted;          /* the tiles that remember a vote in it */
byte votes[3];       /* for each of two plans, the tiles that voted for it */
byte committed;

#define watching (watchedMembers != 0)

#if defined(OWN_MEMBERS)
/* Plan 1 keeps the members, and plan 2 may have any of them. */
#define decides(plan) ((set & ~watchedMembers) == 0 && quorum(votes[plan], (plan == 1 -> watchedMembers : set)))
#elif defined(NEWEST_PLATFORM)
#define decides(plan) ((watchedMembers & platform) != 0 && quorum(votes[plan], watchedMembers & platform))
#elif defined(ANY_VOTER)
#define decides(plan) (2 * count(votes[plan]) > count(watchedMembers))
#else
#define decides(plan) (set == ALL && quorum(votes[plan], watchedMembers))
#endif

#ifdef ANY_INCARNATION
#define isAdmitted true
#else
#define isAdmitted has(watchedAdmitted, t)
#endif

#define mayVote (has(entered, t) && !has(voted, t) && isAdmitted)

#ifdef GOES_BACK
#define mayEnter (watching && !has(entered, t))
#else
#define mayEnter (watching && !has(entered | past, t))
#endif

inline vote(plan) {
  voted = voted | bit(t);
  votes[plan] = votes[plan] | bit(t)
}

inline commit(plan) {
  twoPlans = committed == 3 - plan;
  assert(!twoPlans);
  committed = plan
}

proctype tile(byte t) {
  do
  /* EpochSequence.adopt: a commit takes the place of the acceptor's state. */
  :: d_step { mayEnter -> entered = entered | bit(t); past = past & ~bit(t) }
  :: d_step { committed != 0 && !has(past, t) -> past = past | bit(t); entered = entered & ~bit(t); voted = voted & ~bit(t) }
  :: d_step { mayVote -> vote(1) }
  :: d_step { mayVote && votes[1] != 0 -> vote(2) }
  /* Its disk is wiped, or another machine takes its name. */
  :: d_step {
       entered = entered & ~bit(t); past = past & ~bit(t); voted = voted & ~bit(t);
#ifdef ADDED_AS_FIRST_RUN
       /* A machine that is about to be added takes incarnation 0, which the first plans name. */
       watchedAdmitted = (has(platform, t) -> watchedAdmitted & ~bit(t) : watchedAdmitted);
#else
       watchedAdmitted = watchedAdmitted & ~bit(t);
#endif
       admitted = admitted & ~bit(t)
     }
  od
}

/* One set of tiles, in each part that a set can play. */
proctype choice(byte set) {
  bool twoPlans;
  do
  /* Plans before the watched one. One changes the platform, and another admits tiles that are on it. */
  :: d_step { !watching && (set & members) != 0 -> platform = set; members = members & set }
  :: d_step { !watching && (set & ~platform) == 0 -> members = set; admitted = admitted | set }
  :: d_step {
       !watching && set == members ->
       watchedMembers = members; watchedAdmitted = admitted; members = 0; admitted = 0; platform = ALL
     }
  :: d_step { watching && decides(1) -> commit(1) }
  :: d_step { watching && decides(2) -> commit(2) }
#if defined(NEWEST_PLATFORM) || defined(ADDED_AS_FIRST_RUN)
  /* Later plans. Only a broken rule lets their platform bear on the watched epoch. */
  :: d_step { committed != 0 -> platform = set }
#endif
  od
}

init {
  byte n;
  atomic {
    /* The last tile is yet to be added. */
    platform = ALL >> 1; members = platform; admitted = platform;
    for (n : 0 .. TILES - 1) { run tile(n) }
    for (n : 1 .. ALL) { run choice(n) }
  }
}
