/*
 * The leases of retile.tile.fencing: two copies of a fenced node never run at once.
 *
 * Of any two copies, one starts under an earlier plan. Its tile is the holder here, and the other
 * is the successor. The plans before `moved` give the node to the holder, and the rest to the
 * successor. Each plan may have any members, and may hold the holder for faulty or not. Neither
 * tile has to stop its copy, or to take any step at all, which covers pauses. Their part as members
 * is played by the three tiles, so they may be any of these or none.
 *
 * Time goes in ticks of the fastest clock. Only the holder's is slower, since a slow clock
 * elsewhere only makes a wait longer. It may miss DRIFT ticks in a lease. Its guard then has KILL
 * ticks to end the copy, and is the only thing that has to act.
 *
 * A member only moves on, and then its answer proves less. So a request that is late can do nothing
 * that one on time cannot, and any set of members answers at once. Replies may be late or lost. For
 * the same reason, a member that has accepted a plan that never commits is taken to have accepted
 * none, and one that restarts or has lost its state is one that does not answer. agreement.pml
 * shows that each epoch has one plan.
 *
 * -DPLANS, -DLEASE, -DDRIFT (0 or 1) and -DKILL set the size. -DNEW_MEMBERS lets the members change,
 * -DRESTARTS lets the holder's process restart, and -DQUIET lets the successor count its wait from
 * the members' last replies to the holder. With -DNEW_TIMING each plan has a lease of LEASE ticks or
 * of one; it does not go with -DRESTARTS or -DQUIET. Every other flag breaks one rule.
 */

#define TILES 3
#include "sets.pml"

#if defined(NO_WAIT)
#define WAIT 0
#elif defined(NO_MARGIN)
#define WAIT (LEASE + KILL)
#else
#define WAIT (LEASE + DRIFT + KILL)
#endif

#define leaseIn(plan) (has(shortIn, plan) -> 1 : LEASE)
#define waitIn(plan)  (WAIT - LEASE + leaseIn(plan))

#define older(age) age = (age < WAIT -> age + 1 : age)
#define less(left) left = (left > 0 -> left - 1 : 0)
#define min(a, b)  ((a) < (b) -> (a) : (b))
#define max(a, b)  ((a) > (b) -> (a) : (b))

/* The plans, counted from 1. The one after `committed` has members once it is proposed. */
byte committed = 1, moved;
byte members[PLANS + 2];
byte faultyIn;  /* the plans that hold the holder for faulty, as bits */
byte shortIn;   /* and those that have the short lease */

/* The members. */
byte knows[TILES] = 1;
byte accepted;            /* those that have accepted the plan after the one that they know */
byte quiet[TILES];        /* the time since each last replied to the holder */

/* The holder. */
byte holderPlan = 1;
byte lease, underWay;     /* what is left of its lease, and of the one that replies will bring */
byte missedAgo = LEASE;   /* how far its clock has gone since it missed a tick */
byte sinceBoot = WAIT;
bool mayStart = true;
byte saidNoCopyIn;

/* Its copy, which outlives a restart until the guard ends it. */
bool oldRuns, orphaned;
byte guardLeft, killLeft;

/* The successor, and its FaultyTileLeases. */
byte successorPlan = 1, lastHealthy;
byte planAge, lastHealthyAge, waited;
byte formerLeft;          /* until the leases of an earlier, longer timing have ended */
bool fenced, newRuns;

hidden byte i, answered, counted, longQuiet, age;
hidden byte proven, granted;

/* Leases.answer and LeaseRound.provesNoPlanBreaks. The test is that the holder is `faulty` or not. */
inline round(plan, asked, faulty) {
  answered = 0;
  counted = 0;
  for (i : 0 .. TILES - 1) {
    answered = answered | (has(asked, i) && knows[i] <= plan -> bit(i) : 0)
  }
  for (i : 0 .. TILES - 1) {
    if
    :: has(answered, i) && (knows[i] < plan || !has(accepted, i)) -> counted = counted | bit(i)
    :: has(answered, i) && knows[i] == plan && has(accepted, i) ->
       proven = has(faultyIn, plan + 1) == faulty;
#ifdef MEMBERS_GO_ON
       proven = proven || !faulty;
#endif
#ifndef NO_SECOND_QUORUM
       proven = proven && quorum(answered, members[plan + 1]);
#endif
       counted = counted | (proven -> bit(i) : 0)
    :: else
    fi
  }
  proven = quorum(counted, members[plan])
}

/* Leases.request */
inline renew(asked) {
  round(holderPlan, asked, false);
  granted = leaseIn(holderPlan);
#if defined(NEW_TIMING) && !defined(OWN_LEASE)
  /* LeaseRound.take */
  for (i : 0 .. TILES - 1) {
    granted = (has(answered, i) && knows[i] == holderPlan && has(accepted, i) -> min(granted, leaseIn(holderPlan + 1)) : granted)
  }
#endif
  underWay = (proven -> max(underWay, granted) : underWay);
#ifdef QUIET
  for (i : 0 .. TILES - 1) {
    quiet[i] = (has(answered, i) -> 0 : quiet[i])
  }
#endif
}

/* FaultyTileLeases.learnFrom */
inline askAboutHolder(asked) {
  round(successorPlan, asked, true);
#ifdef QUIET
  for (age : 1 .. WAIT) {
    longQuiet = 0;
    for (i : 0 .. TILES - 1) {
      longQuiet = longQuiet | (has(answered, i) && knows[i] == successorPlan && quiet[i] >= age -> bit(i) : 0)
    }
    if
#ifdef QUIET_ALONE
    :: lastHealthy > 0 && quorum(longQuiet, members[lastHealthy]) -> waited = max(waited, age)
#else
    :: lastHealthy > 0 && quorum(longQuiet, members[lastHealthy]) -> waited = max(waited, min(age, lastHealthyAge))
#endif
    :: else
    fi
  }
#endif
#ifdef NO_FRESH_ROUND
  proven = true;
#endif
  fenced = proven && waited >= waitIn(successorPlan) && formerLeft == 0
}

/* FaultyTileLeases.follow */
inline follow(plan) {
#ifdef IGNORES_MISSED_PLANS
#define UNBROKEN true
#else
#define UNBROKEN (plan == successorPlan + 1)
#endif
  if
  :: has(faultyIn, plan) && has(faultyIn, successorPlan) && UNBROKEN
  :: else ->
     fenced = false;
     waited = 0;
#ifdef QUIET
     lastHealthy = (has(faultyIn, plan) && plan == successorPlan + 1 -> successorPlan : 0);
     lastHealthyAge = (lastHealthy > 0 -> planAge : 0)
#endif
  fi;
#ifndef NO_FORMER_WAIT
  formerLeft = (has(shortIn, plan) && !(has(shortIn, plan - 1) && has(shortIn, successorPlan)) -> WAIT : formerLeft);
#endif
  successorPlan = plan;
  planAge = 0
}

inline endOldCopy() {
  oldRuns = false;
  orphaned = false;
  guardLeft = 0;
  killLeft = 0
}

inline tick(missed) {
  if
  :: oldRuns && guardLeft == 0 -> killLeft--
  :: else
  fi;
  if
  :: missed -> missedAgo = 0
  :: else ->
     missedAgo = min(missedAgo + 1, LEASE);
     less(lease);
     less(guardLeft);
#ifndef TIMED_FROM_REPLY
     less(underWay);
#endif
  fi;
  if
  :: oldRuns && guardLeft == 0 && killLeft == 0 -> endOldCopy()
  :: else
  fi;
  older(sinceBoot);
  less(formerLeft);
  if
  :: has(faultyIn, successorPlan) -> older(waited)
  :: else
  fi;
#ifdef QUIET
  planAge = (has(faultyIn, successorPlan) -> 0 : min(planAge + 1, WAIT));
  lastHealthyAge = (lastHealthy > 0 -> min(lastHealthyAge + 1, WAIT) : 0);
  for (i : 0 .. TILES - 1) { older(quiet[i]) }
#endif
  skip
}

inline accept(tile) {
  accepted = accepted | bit(tile);
  counted = 0;
  for (i : 0 .. TILES - 1) {
    counted = counted | (has(accepted, i) && knows[i] == committed -> bit(i) : 0)
  }
  committed = committed + (quorum(counted, members[committed]) -> 1 : 0)
}

#ifdef NO_BOOT_WAIT
#define vouches true
#else
#define vouches (sinceBoot >= WAIT)
#endif

#define mayPropose (committed < PLANS && members[committed + 1] == 0)

/*
 * Two members have the quorums of the earlier one alone, so pairs add nothing. At first, all tiles
 * are alike.
 */
#ifdef NEW_MEMBERS
#define mayBeMembers(set) (set == ALL || set == bit(0) || (count(set) == 1 && committed > 1))
#else
#define mayBeMembers(set) (set == ALL)
#endif

/* More replies prove more, so to leave some out matters only to what the members remember or tell. */
#if defined(QUIET) || defined(NEW_TIMING)
#define mayAnswer(set) true
#else
#define mayAnswer(set) (set == ALL)
#endif

/* The search goes no further once the holder is done with the node. */
#ifdef RESTARTS
#define MATTERS (oldRuns || mayStart)
#else
#define MATTERS (oldRuns || holderPlan < moved)
#endif

/* One set of tiles, in each part that a set can play. */
proctype choice(byte set) provided (MATTERS) {
  do
  :: d_step { mayPropose && mayBeMembers(set) -> members[committed + 1] = set }
  :: d_step { mayPropose && mayBeMembers(set) -> members[committed + 1] = set; faultyIn = faultyIn | bit(committed + 1) }
#ifdef NEW_TIMING
  /* A plan gets its timing before it is proposed. */
  :: d_step { set == ALL && mayPropose -> shortIn = shortIn ^ bit(committed + 1) }
#endif
  :: d_step { mayAnswer(set) && !has(faultyIn, holderPlan) && quorum(set, members[holderPlan]) -> renew(set); skip }
  :: d_step { set == ALL && has(faultyIn, successorPlan) && !fenced && !newRuns -> askAboutHolder(set) }
  od
}

proctype member(byte tile) provided (MATTERS) {
  do
  :: d_step {
       members[committed + 1] != 0 && has(members[committed], tile) && (knows[tile] < committed || !has(accepted, tile)) ->
       knows[tile] = committed;
       accept(tile)
     }
#ifdef QUIET
  /* Otherwise a member gains nothing by learning a plan before it accepts the next. */
  :: d_step { knows[tile] < committed -> knows[tile]++; accepted = accepted & ~bit(tile) }
#endif
  od
}

proctype holder() provided (MATTERS) {
  bool twoCopiesOnTheHolder;
  do
  :: d_step { holderPlan < committed -> holderPlan++ }
  /* Leases.learnFrom and NodePermit.renewLease: a copy whose lease has run out gets no other. */
  :: d_step {
       underWay > 0 ->
       lease = max(lease, underWay);
       underWay = 0;
       guardLeft = (guardLeft > 0 && !orphaned -> lease : guardLeft)
     }
  :: d_step {
       holderPlan < moved && mayStart && vouches && lease > 0 && (!oldRuns || orphaned) ->
       twoCopiesOnTheHolder = oldRuns;
       assert(!twoCopiesOnTheHolder);
       oldRuns = true;
       guardLeft = lease;
       killLeft = KILL
     }
  :: d_step { oldRuns -> endOldCopy() }
  /* TileNodes.answer */
  :: d_step { holderPlan >= moved && !has(faultyIn, holderPlan) && vouches && (!oldRuns || orphaned) -> saidNoCopyIn = holderPlan }
#ifdef RESTARTS
  /* It may have lost any plan. It starts nothing under one that is out of date by now. */
  :: d_step { holderPlan = 1; mayStart = committed < moved; lease = 0; underWay = 0; sinceBoot = 0; orphaned = oldRuns }
#endif
  od
}

proctype successor() provided (MATTERS) {
  bool twoCopies;
  do
  :: d_step { successorPlan + 1 <= committed -> follow(successorPlan + 1) }
  :: d_step { successorPlan + 2 <= committed -> follow(successorPlan + 2) }
  /* StartConditions.whyNotAlone */
  :: d_step { successorPlan >= moved && (has(faultyIn, successorPlan) -> fenced : saidNoCopyIn == successorPlan) -> newRuns = true }
  :: d_step { newRuns -> twoCopies = oldRuns; assert(!twoCopies) }
  od
}

proctype time() provided (MATTERS) {
  do
  :: d_step { tick(false) }
  :: d_step { DRIFT > 0 && missedAgo == LEASE -> tick(true) }
  od
}

init {
  byte n;
  atomic {
    members[1] = ALL;
#ifdef NEW_TIMING
    if
    :: shortIn = bit(1)
    :: skip
    fi;
#endif
    select (moved : 2 .. PLANS);
    for (n : 1 .. ALL) { run choice(n) }
    for (n : 0 .. TILES - 1) { run member(n) }
    run holder();
    run successor();
    run time()
  }
}
