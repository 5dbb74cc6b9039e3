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
import retile.tile.agreement.Agreement;
import retile.tile.agreement.Ballot;
import retile.tile.agreement.NewestPlanCheck;
import retile.tile.allocator.AllocatorFactory;
import retile.tile.allocator.AllocatorSupervisor;
import retile.tile.host.TileHost;
import retile.tile.net.PeerEndpoint;
import retile.tile.net.Retransmitter;
import retile.tile.node.NodeSupervisor;
import retile.tile.plan.Assignment;
import retile.tile.plan.Decision;
import retile.tile.plan.EpochState;
import retile.tile.plan.PeerIndex;
import retile.tile.plan.Proposal;
import retile.tile.plan.ProtocolIntervals;
import retile.tile.rollout.Rollout;
import retile.tile.solve.SolverSelector;
import retile.tile.solve.SolverTester;
import retile.tile.wire.Message;
import retile.tile.wire.StoredState;

/**
 * One life of one tile, from boot to crash. It has no thread, clock or socket: its host calls it
 * from one thread, with the time. A method that throws {@link UncheckedIOException} has failed to
 * reach the disk, and the tile must be halted.
 */
public final class Tile {
  private final PeerIndex roster;
  private final int self;
  private final TileHost host;
  private final TileStateStore journal;
  private final PeerEndpoint station;
  private final SolverSelector solvers;
  private final SolverTester examiner;
  private final AllocatorSupervisor allocator;
  private final NodeSupervisor occupant;
  private final Rollout rollout;
  private final Retransmitter confessions;
  private final PendingOrders errands;
  private final AllocatorOpinions tally = new AllocatorOpinions();
  private final Map<Integer, Long> toldAt = new HashMap<>();
  private EpochState term;
  private Optional<Epoch> epoch;
  private long enteredAt;
  private Agreement<Proposal> agreement;
  private @Nullable NewestPlanCheck<Proposal> confirmation;
  private boolean confirmed;
  private @Nullable Ballot served;
  private boolean cleared;
  private boolean serving;

  /** Boots the tile from its stored state. */
  public Tile(
      PeerIndex roster, String name, TileHost host, AllocatorFactory allocators, long millis) {
    this.roster = roster;
    this.host = host;
    self = roster.position(name);
    journal = new TileStateStore(roster, host);
    StoredState state = journal.state();
    PeerEndpoint.Life life = new PeerEndpoint.Life(state.incarnation(), state.boots());
    station = new PeerEndpoint(roster, self, life, host.transport(), host.random(), millis);
    term = new EpochState(roster, state.committed());
    epoch =
        term.epoch() == 0 ? Optional.empty() : roster.check(host.allocation(), state.committed());
    if (term.epoch() > 0 && epoch.isEmpty()) {
      throw new UncheckedIOException("the stored plan does not fit this system", new IOException());
    }
    solvers = new SolverSelector(host, roster.pace(), station::now);
    examiner = new SolverTester(solvers, station::now);
    allocator = new AllocatorSupervisor(station, allocators, solvers, host.events(), term);
    occupant = new NodeSupervisor(station, host, term, state.boots());
    rollout = new Rollout(station, occupant);
    confessions = new Retransmitter(station);
    errands = new PendingOrders(station);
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

  /**
   * Does what is due. Call it every {@link ProtocolIntervals#tick}, and when a job or a node has
   * news.
   */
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
    allocator.tick();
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

  /** Tells that a component has been installed or enabled, which a node may be waiting for. */
  public void onComponentAdded() {
    occupant.retryIfComponentWasMissing();
  }

  /** Ends this life: stops the node and the solvers, and tells no peer. */
  public void halt() {
    occupant.abandon();
    errands.abandon();
    allocator.release();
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
      allocator.advance().ifPresent(agreement::propose);
      rollout.advance(confirmed);
    } while (dispatch());
  }

  /** Hands out the waiting messages, and returns whether any can lead to further steps. */
  private boolean dispatch() {
    boolean news = false;
    for (PeerEndpoint.Delivery next = station.poll(); next != null; next = station.poll()) {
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
        allocator.receive(next.from(), message);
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
    term = new EpochState(roster, committed);
    epoch = checked;
    journal.commit(term);
    host.events().emit(new Event.PlanAdopted(checked.get()));
    if (newlyBlamed) {
      host.events()
          .emit(
              new Event.Notice(
                  "blamed", "gave wrong outputs, and is out of use until it passes its tests"));
    }
    allocator.enter(term);
    enterTerm();
  }

  private void enterTerm() {
    TileAgreementHost seat =
        new TileAgreementHost(station, host, journal, term, allocator.stopped());
    agreement = new Agreement<>(seat.terms(), seat, journal.state().pledges(), host.random());
    confirmation =
        confirmed || term.epoch() == 0
            ? null
            : new NewestPlanCheck<>(seat.terms(), seat, host.random());
    enteredAt = station.now();
    served = null;
    examiner.setBlamed(term.view().blamed().contains(self), allocator.relapses());
    host.board().showHealth(!term.view().isFaulty(self));
    rollout.enter(term);
    announce();
  }

  /** Brings the heartbeats, and who gets them, in line with the ballot. */
  private void announce() {
    Ballot ballot = agreement.ballot();
    if (ballot.equals(served)
        && cleared == examiner.isCleared()
        && serving == allocator.isServing()) {
      return;
    }
    served = ballot;
    cleared = examiner.isCleared();
    station.describe(term.epoch(), ballot, cleared, errands.isLeaving());
    allocator.serve(ballot, agreement.isAllocator());
    serving = allocator.isServing();
    BitSet peers = new BitSet();
    Arrays.stream(roster.neighbours(self)).forEach(peers::set);
    ballot.allocators().forEach(peers::set);
    if (serving) {
      peers.set(0, roster.peers());
    }
    // A later ballot means that a repair is overdue, so its allocators start with the probes.
    ProtocolIntervals pace = roster.pace();
    long expectedAt = station.now() - (ballot.round() > 0 && serving ? pace.doubt() : 0);
    if (term.epoch() == 0) {
      expectedAt = Math.max(expectedAt, pace.startUp() - pace.timeout());
    }
    station.watch(peers, expectedAt, serving);
  }

  private SolverTester.Duty duty() {
    Assignment running = occupant.running();
    if (running != null && running.instance().application().isAllocator() && running.node() == 0) {
      return SolverTester.Duty.ALLOCATOR;
    }
    return serving ? SolverTester.Duty.STAND_IN : SolverTester.Duty.RESERVE;
  }
}
