/*
 * The agreement of retile.tile.agreement, over any number of epochs.
 *
 * A message that was sent stays readable, and nobody has to read it. That covers loss, delay,
 * duplication, reordering and partitions. All that a tile holds here is on disk in the real one, so
 * a crash, a pause or a restart is a tile that takes no step for a while. A tile that lost its
 * state takes no more steps in that epoch.
 *
 * Messages carry their epoch, and a tile acts in one epoch at a time. So what lagging tiles do after
 * others have moved on, they can also do in the run where the others stay and are silent. The model
 * therefore starts the next epoch for all tiles at once, at any moment after a commit.
 *
 * -DTILES, -DBALLOTS (in an epoch) and -DFEWEST (allocators in a ballot) set the size.
 * -DNO_PROMISE_RULE and -DANY_HALF each break one rule.
 */

#define ALL        ((1 << TILES) - 1)
#define bit(t)     (1 << (t))
#define has(set, t) (((set) & bit(t)) != 0)
#define count(set) (((set) & 1) + ((set) >> 1 & 1) + ((set) >> 2 & 1) + ((set) >> 3 & 1) + ((set) >> 4 & 1))
#define earliest   (members & -members)

#ifdef ANY_HALF
#define quorum(set) (2 * count((set) & members) >= count(members))
#else
#define quorum(set) (2 * count((set) & members) > count(members) \
                     || (2 * count((set) & members) == count(members) && ((set) & earliest) != 0))
#endif

#define NONE 0  /* plans are 1 and 2: allocators that saw different faults */
#define FREE 3

#define joins      (has(members, t) && b < opened && b >= promised[t])
#define voters     (ballot[b].votes[1] | ballot[b].votes[2])
#define mayVote(p) (has(ballot[b].allocators & ~voters, t) && (ballot[b].open == FREE || ballot[b].open == (p)))
#define wins(p)    (2 * count(ballot[b].votes[p]) > count(ballot[b].allocators))

byte members = ALL;
byte opened;              /* how many ballots this epoch has so far */
bool anyVote;             /* the first plan to get a vote is called 1, which halves the states */
byte committed;           /* the plan that an allocator has announced in this epoch */

byte promised[TILES];     /* each tile's acceptor state */
byte acceptedIn[TILES];
byte acceptedPlan[TILES];

typedef Ballot {
  byte allocators;        /* placed ones and stand-ins */
  byte promisers;         /* whose promise the opener has, and the highest acceptance in them */
  byte highestIn;
  byte highestPlan;
  byte open;              /* FREE, or the inherited plan */
  byte votes[3];          /* for each plan, the allocators that voted for it */
  byte acceptors
}
Ballot ballot[BALLOTS];

/* BallotOpener.onPromise */
inline promise() {
  ballot[b].promisers = ballot[b].promisers | bit(t);
  if
  :: acceptedPlan[t] != NONE && (ballot[b].highestPlan == NONE || acceptedIn[t] > ballot[b].highestIn) ->
     ballot[b].highestIn = acceptedIn[t]; ballot[b].highestPlan = acceptedPlan[t]
  :: else
  fi;
  if
  :: quorum(ballot[b].promisers) ->
#ifdef NO_PROMISE_RULE
     ballot[b].open = FREE;
#else
     ballot[b].open = (ballot[b].highestPlan == NONE -> FREE : ballot[b].highestPlan);
#endif
     ballot[b].promisers = 0; ballot[b].highestIn = 0; ballot[b].highestPlan = NONE
  :: else
  fi
}

/* Coordinator.vote */
inline vote(plan) {
  ballot[b].votes[plan] = ballot[b].votes[plan] | bit(t);
  anyVote = true
}

/* Voter.onVote, then Coordinator.onAccepted */
inline accept(plan) {
  assert(!wins(3 - plan));
  acceptedIn[t] = b; acceptedPlan[t] = plan;
  ballot[b].acceptors = ballot[b].acceptors | bit(t);
  if
  :: quorum(ballot[b].acceptors) ->
     assert(committed == NONE || committed == plan);  /* one epoch never has two plans */
     committed = plan
  :: else
  fi
}

/* Tile t in ballot b. Any message of a ballot makes a tile leave all lower ones. */
proctype tile(byte t; byte b) {
  do
  :: d_step { joins && b > promised[t] -> promised[t] = b }
  :: d_step { joins && ballot[b].open == NONE && !has(ballot[b].promisers, t) -> promised[t] = b; promise() }
  :: d_step { joins && mayVote(1) -> promised[t] = b; vote(1) }
  :: d_step { joins && mayVote(2) && anyVote -> promised[t] = b; vote(2) }
  :: d_step { joins && wins(1) && !has(ballot[b].acceptors, t) -> promised[t] = b; accept(1) }
  :: d_step { joins && wins(2) && !has(ballot[b].acceptors, t) -> promised[t] = b; accept(2) }
  od
}

hidden byte i;

inline clearEpoch() {
  for (i : 0 .. TILES - 1) {
    promised[i] = 0; acceptedIn[i] = 0; acceptedPlan[i] = NONE
  }
  for (i : 0 .. BALLOTS - 1) {
    ballot[i].allocators = 0; ballot[i].promisers = 0; ballot[i].highestIn = 0;
    ballot[i].highestPlan = NONE; ballot[i].open = NONE; ballot[i].acceptors = 0;
    ballot[i].votes[1] = 0; ballot[i].votes[2] = 0
  }
  ballot[0].open = FREE;  /* an epoch's first ballot needs no preparation */
  opened = 0;
  anyVote = false;
  committed = NONE
}

/* One set of tiles, in both parts that a set can play. */
proctype choice(byte set) {
  do
  /* The next ballot's allocators: any three members or fewer, placed or standing in. */
  :: d_step {
       opened < BALLOTS && (set & ~members) == 0 && count(set) <= 3 &&
       (count(set) >= FEWEST || set == members) ->
       ballot[opened].allocators = set; opened++
     }
  /* The next epoch's members: any tiles may have left, returned or been admitted anew. */
  :: d_step { committed != NONE -> clearEpoch(); members = set }
  od
}

init {
  byte n;
  atomic {
    ballot[0].open = FREE;
    for (n : 0 .. TILES * BALLOTS - 1) { run tile(n % TILES, n / TILES) }
    for (n : 1 .. ALL) { run choice(n) }
  }
}
