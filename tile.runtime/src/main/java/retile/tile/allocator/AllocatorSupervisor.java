package retile.tile.allocator;

import java.util.Optional;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;
import retile.api.host.Event;
import retile.api.host.EventSink;
import retile.tile.agreement.Ballot;
import retile.tile.net.PeerEndpoint;
import retile.tile.net.Retransmitter;
import retile.tile.plan.EpochState;
import retile.tile.plan.Proposal;
import retile.tile.solve.SolverSelector;
import retile.tile.wire.Message;

/**
 * Starts this tile's allocator replica when a ballot names the tile, whether as a placed allocator
 * or as a stand-in, and releases it afterwards. A tile that no ballot names has no replica.
 */
public final class AllocatorSupervisor {
  private final PeerEndpoint station;
  private final AllocatorFactory factory;
  private final SolverSelector solvers;
  private final EventSink events;
  private final ReadmissionDelay tileDelay;
  private final ReadmissionDelay linkDelay;
  private final StoppedAllocators stopped;
  private final Retransmitter announcements;
  private EpochState term;
  private Ballot ballot;
  private boolean named;
  private boolean missed;
  private AllocatorFactory.@Nullable Handle running;

  /** Starts in an epoch, with no replica. */
  public AllocatorSupervisor(
      PeerEndpoint station,
      AllocatorFactory factory,
      SolverSelector solvers,
      EventSink events,
      EpochState term) {
    this.station = station;
    this.factory = factory;
    this.solvers = solvers;
    this.events = events;
    this.term = term;
    ballot = term.firstBallot();
    tileDelay = new ReadmissionDelay(station.roster().pace());
    linkDelay = new ReadmissionDelay(station.roster().pace());
    stopped = new StoppedAllocators(station, factory);
    announcements = new Retransmitter(station);
  }

  public StoppedAllocators stopped() {
    return stopped;
  }

  /** Returns whether the ballot names this tile, and its replica runs. */
  public boolean isServing() {
    return named && replica() != null;
  }

  /** Returns how often in a row this tile has failed soon after its return. */
  public int relapses() {
    return tileDelay.relapses(station.self());
  }

  /** Moves to a newer epoch. Every tile counts relapses, since any may have to stand in. */
  public void enter(EpochState next) {
    tileDelay.note(term.view().faulty(), next.view().faulty(), station.now());
    linkDelay.note(term.view().links(), next.view().links(), station.now());
    term = next;
    Optional.ofNullable(replica()).ifPresent(replica -> replica.enter(next));
  }

  /** Tells the current ballot, and whether this tile is one of its allocators. */
  public void serve(Ballot current, boolean isNamed) {
    ballot = current;
    named = isNamed;
    startIfNamed();
    Optional.ofNullable(replica()).ifPresent(replica -> replica.serve(current, isNamed));
  }

  /** Takes a message for allocators. */
  public void receive(int from, Message message) {
    AllocatorReplica replica = replica();
    if (message instanceof Message.AllocatorStopped) {
      stopped.onAnnouncement(from);
    } else if (replica != null) {
      replica.receive(from, message);
    }
  }

  /**
   * Follows the component as it is disabled and enabled, and has the replica survey the platform.
   */
  public void tick() {
    startIfNamed();
    if (missed && factory.isAvailable()) {
      missed = false;
      events.emit(new Event.Notice("allocator-enabled", "its allocator component can run again"));
    } else if (!missed && named && !factory.isAvailable()) {
      missed = true;
      events.emit(
          new Event.Notice(
              "allocator-disabled",
              "its allocator component is stopped, so it neither solves nor proposes plans"));
    }
    if (missed) {
      announcements.send(
          IntStream.range(0, station.roster().tiles()).boxed().toList(),
          new Message.AllocatorStopped());
    }
    AllocatorReplica replica = replica();
    if (replica != null && !named && replica.isIdle()) {
      release();
    } else if (replica != null) {
      replica.look();
    }
  }

  /** Lets the replica work, and returns the plan that it votes for, if it has one. */
  public Optional<Proposal> advance() {
    AllocatorReplica replica = replica();
    return replica == null ? Optional.empty() : replica.advance();
  }

  /** Stops the replica, if one runs. */
  public void release() {
    if (running != null) {
      running.replica().cancel();
      running.release().run();
      running = null;
    }
  }

  private void startIfNamed() {
    if (named && replica() == null && factory.isAvailable()) {
      running =
          factory
              .start(new ReplicaContext(station, solvers, term, tileDelay, linkDelay, stopped))
              .orElse(null);
      if (running != null) {
        running.replica().serve(ballot, true);
      }
    }
  }

  private @Nullable AllocatorReplica replica() {
    if (running != null && !running.active().getAsBoolean()) {
      release();
    }
    return running == null ? null : running.replica();
  }
}
