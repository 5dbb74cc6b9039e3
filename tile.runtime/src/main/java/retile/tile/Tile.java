package retile.tile;

import java.io.IOException;
import java.io.UncheckedIOException;
import java.time.Duration;
import java.util.Arrays;
import java.util.BitSet;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;
import retile.api.host.Event;
import retile.api.status.Epoch;
import retile.api.status.Order;
import retile.api.status.TileStatus;
import retile.tile.allocator.Replica;
import retile.tile.host.Host;
import retile.tile.net.Repeater;
import retile.tile.net.Station;
import retile.tile.node.Occupant;
import retile.tile.plan.Assignment;
import retile.tile.plan.Decision;
import retile.tile.plan.Pace;
import retile.tile.plan.Proposal;
import retile.tile.plan.Roster;
import retile.tile.plan.Term;
import retile.tile.rollout.Rollout;
import retile.tile.solve.Examiner;
import retile.tile.solve.Solvers;
import retile.tile.wire.Message;
import retile.tile.wire.StoredState;
import retile.tile.agreement.Agreement;
import retile.tile.agreement.Ballot;
import retile.tile.agreement.Confirmation;

/**
 * One life of one tile, from boot to crash. It has no thread, clock or socket: its host calls it
 * from one thread, with the time. A method that throws {@link UncheckedIOException} has failed to
 * reach the disk, and the tile must be halted.
 */
public final class Tile {
  private final Roster roster;
  private final int self;
  private final Host host;
  private final Journal journal;
  private final Station station;
  private final Solvers solvers;
  private final Examiner examiner;
  private final Replica replica;
  private final Occupant occupant;
  private final Rollout rollout;
  private final Repeater confessions;
  private final Errands errands;
  private final Tally tally = new Tally();
  private final Map<Integer, Long> toldAt = new HashMap<>();
  private Term term;
  private Optional<Epoch> epoch;
  private long enteredAt;
  private Agreement<Proposal> agreement;
  private @Nullable Confirmation<Proposal> confirmation;
  private boolean confirmed;
  private @Nullable Ballot served;
  private boolean cleared;

  /** Boots the tile from its stored state. */
  public Tile(Roster roster, String name, Host host, long millis) {
    this.roster = roster;
    this.host = host;
    self = roster.position(name);
    journal = new Journal(roster, host);
    StoredState state = journal.state();
    Station.Life life = new Station.Life(state.incarnation(), state.boots());
    station = new Station(roster, self, life, host.transport(), host.random(), millis);
    term = new Term(roster, state.committed());
    epoch =
        term.epoch() == 0 ? Optional.empty() : roster.check(host.allocation(), state.committed());
    if (term.epoch() > 0 && epoch.isEmpty()) {
      throw new UncheckedIOException("the stored plan does not fit this system", new IOException());
    }
    solvers = new Solvers(host, roster.pace(), station::now);
    examiner = new Examiner(solvers, station::now);
    replica = new Replica(station, host.allocation(), solvers, term);
    occupant = new Occupant(station, host, term, state.boots());
    rollout = new Rollout(station, occupant);
    confessions = new Repeater(station);
    errands = new Errands(station);
    confirmed = journal.isFirstBoot();
    enterTerm();
  }

  /** Takes bytes from the network. */
  public void receive(long millis, byte[] bytes) {
    station.advanceTo(millis);
    station.receive(bytes);
    if (dispatch()) {
      advance();
    }
  }

  /** Does what is due. Call it every {@link Pace#tick}, and when a job or a node has news. */
  public void step(long millis) {
    station.advanceTo(millis);
    examiner.tick(duty());
    if (!solvers.disgrace().isEmpty() && !term.view().blamed().contains(self)) {
      confessions.send(
          agreement.ballot().allocators(),
          new Message.Confession(term.epoch(), solvers.disgrace()));
    }
    if (confirmation != null) {
      confirmation.tick();
    }
    agreement.tick();
    announce();
    errands.pursue(term, epoch.filter(unused -> confirmed), agreement.ballot().allocators());
    replica.look();
    dispatch();
    advance();
    boolean spared = term.view().leaving().contains(self) || term.view().isFaulty(self);
    errands.depart(occupant.assignment() == null && (spared || term.epoch() == 0));
    station.tick();
  }

  /** Pursues an operator's order, and replies with the plan that meets it, if one comes in time. */
  public void order(Order order, Duration limit, Consumer<Optional<Epoch>> reply) {
    errands.order(order, limit.toMillis(), reply);
  }

  /** Asks for this tile's work to be moved, and replies whether that happened in time. */
  public void handOver(Duration limit, Consumer<Boolean> reply) {
    errands.handOver(limit.toMillis(), reply);
    served = null;
  }

  /** Ends this life: stops the node and the solvers, and tells no peer. */
  public void halt() {
    occupant.abandon();
    errands.abandon();
    replica.cancel();
    examiner.cancel();
    host.board().showHealth(false);
  }

  /** Returns the tile's state. */
  public TileStatus status() {
    return new TileStatus(
        roster.name(self),
        true,
        epoch,
        Optional.ofNullable(occupant.running())
            .map(node -> new TileStatus.Running(node.instance().name(), node.nodeName())),
        occupant.failure(),
        roster.names(agreement.ballot().allocators()),
        tally.votes(roster, term.epoch()),
        solvers.status());
  }

  /** Lets each part act on what has arrived, until this tile has nothing more to tell itself. */
  private void advance() {
    do {
      replica.advance().ifPresent(agreement::propose);
      rollout.advance(confirmed);
    } while (dispatch());
  }

  /** Hands out the waiting messages, and returns whether any can lead to further steps. */
  private boolean dispatch() {
    boolean news = false;
    for (Station.Delivery next = station.poll(); next != null; next = station.poll()) {
      Message message = next.message();
      if (message instanceof Message.Heartbeat heartbeat) {
        onReport(next.from(), heartbeat.report());
      } else if (message instanceof Message.Agree agree) {
        onMotion(next.from(), agree);
      } else if (message instanceof Message.Commit commit) {
        adopt(commit.proposal());
      } else if (message instanceof Message.ForNode forNode) {
        occupant.receive(next.from(), forNode);
      } else if (message instanceof Message.Opinion opinion) {
        tally.onOpinion(next.from(), opinion);
      } else {
        replica.receive(next.from(), message);
        rollout.receive(next.from(), message);
      }
      announce();
      news |=
          !(message instanceof Message.Heartbeat
              || message instanceof Message.Data
              || message instanceof Message.Mail
              || message instanceof Message.Agree);
    }
    return news;
  }

  private void onReport(int from, Message.Report report) {
    if (report.epoch() < term.epoch()) {
      tellPlan(from);
    } else if (report.epoch() == term.epoch()) {
      agreement.observe(report.ballot());
    }
  }

  private void onMotion(int from, Message.Agree agree) {
    if (agree.epoch() < term.epoch()) {
      tellPlan(from);
    } else if (agree.epoch() == term.epoch()) {
      agreement.receive(from, agree.motion());
      if (confirmation != null) {
        confirmation.receive(from, agree.motion());
        confirmed = confirmation.isDone();
        confirmation = confirmed ? null : confirmation;
      }
    }
  }

  /** Sends the plan to a peer that is behind, unless the announcement may still be on its way. */
  private void tellPlan(int peer) {
    long last = Math.max(enteredAt, toldAt.getOrDefault(peer, enteredAt));
    if (station.now() - last > roster.pace().heartbeat() / 2) {
      toldAt.put(peer, station.now());
      station.send(peer, new Message.Commit(term.committed()));
    }
  }

  private void adopt(Proposal committed) {
    Decision decision = committed.decision();
    // Without its state, a tile can only be sure not to go back if the plan knows its new life.
    boolean mayBeOld =
        term.epoch() == 0
            && !journal.isAdmitted(term.view(), self)
            && !journal.isAdmitted(decision.view(), self);
    if (decision.epoch() <= term.epoch() || mayBeOld) {
      return;
    }
    Optional<Epoch> checked = roster.check(host.allocation(), committed);
    if (checked.isEmpty()) {
      return;
    }
    boolean newlyBlamed =
        decision.view().blamed().contains(self) && !term.view().blamed().contains(self);
    tally.decidedBy(term.isFollowedBy(decision) ? agreement.ballot().allocators() : List.of());
    term = new Term(roster, committed);
    epoch = checked;
    journal.commit(term);
    host.events().emit(new Event.PlanAdopted(checked.get()));
    if (newlyBlamed) {
      host.events()
          .emit(
              new Event.Notice(
                  "blamed", "gave wrong outputs, and is out of use until it passes its tests"));
    }
    replica.enter(term);
    enterTerm();
  }

  private void enterTerm() {
    TileSeat seat = new TileSeat(station, host, journal, term);
    agreement = new Agreement<>(seat.terms(), seat, journal.state().pledges(), host.random());
    confirmation =
        confirmed || term.epoch() == 0
            ? null
            : new Confirmation<>(seat.terms(), seat, host.random());
    enteredAt = station.now();
    served = null;
    examiner.setBlamed(term.view().blamed().contains(self), replica.relapses());
    host.board().showHealth(!term.view().isFaulty(self));
    rollout.enter(term);
    announce();
  }

  /** Brings the heartbeats, and who gets them, in line with the ballot. */
  private void announce() {
    Ballot ballot = agreement.ballot();
    if (ballot.equals(served) && cleared == examiner.isCleared()) {
      return;
    }
    served = ballot;
    cleared = examiner.isCleared();
    station.describe(term.epoch(), ballot, cleared, errands.isLeaving());
    replica.serve(ballot, agreement.isAllocator());
    BitSet peers = new BitSet();
    Arrays.stream(roster.neighbours(self)).forEach(peers::set);
    ballot.allocators().forEach(peers::set);
    if (agreement.isAllocator()) {
      peers.set(0, roster.peers());
    }
    // A later ballot means that a repair is overdue, so its allocators start with the probes.
    Pace pace = roster.pace();
    long expectedAt =
        station.now() - (ballot.round() > 0 && agreement.isAllocator() ? pace.doubt() : 0);
    if (term.epoch() == 0) {
      expectedAt = Math.max(expectedAt, pace.startUp() - pace.timeout());
    }
    station.watch(peers, expectedAt, agreement.isAllocator());
  }

  private Examiner.Duty duty() {
    Assignment running = occupant.running();
    if (running != null && running.instance().application().isAllocator() && running.node() == 0) {
      return Examiner.Duty.ALLOCATOR;
    }
    return agreement.isAllocator() ? Examiner.Duty.STAND_IN : Examiner.Duty.RESERVE;
  }
}
