package retile.tile.node;

import java.util.Optional;
import org.jspecify.annotations.Nullable;
import retile.api.host.Event;
import retile.tile.host.NodeRunner;
import retile.tile.host.TileHost;
import retile.tile.host.TileNodeContext;
import retile.tile.net.PeerEndpoint;
import retile.tile.plan.Assignment;
import retile.tile.plan.EpochState;
import retile.tile.wire.Message;

/** The one node on this tile: starts it, reports it, and starts it again if it fails or hangs. */
public final class NodeSupervisor {
  private static final int MOST_DOUBLINGS = 5;
  private static final long LONGEST_START_MILLIS = 10_000;
  private static final long LONGEST_CALL_MILLIS = 2_000;
  private static final long FORGIVEN_MILLIS = 30_000;

  private record Life(TileNodeContext port, NodeRunner.Run run, long startedAt) {}

  private final PeerEndpoint station;
  private final TileHost host;
  private final NodeConnector exchange;
  private final StuckNodeMonitor warden;
  private EpochState term;
  private @Nullable Assignment assignment;
  private @Nullable Life life;
  private @Nullable String failure;
  private boolean running;
  private boolean leaving;
  private long dueAt;
  private int failures;
  private long call;
  private long calledAt;

  /** Starts vacant. {@code boots} counts the tile's earlier starts. */
  public NodeSupervisor(PeerEndpoint station, TileHost host, EpochState term, long boots) {
    this.station = station;
    this.host = host;
    this.term = term;
    exchange = new NodeConnector(station, host, term, boots);
    warden = new StuckNodeMonitor(station, host);
  }

  /** Returns the node that holds the tile, whether starting, running, failed or stopping. */
  public @Nullable Assignment assignment() {
    return assignment;
  }

  /** Returns the node if it is running. */
  public @Nullable Assignment running() {
    return running ? assignment : null;
  }

  /** Returns why the node last failed, until it runs again. */
  public Optional<String> failure() {
    return Optional.ofNullable(failure);
  }

  /** Returns whether the tile holds nothing but, at most, the node that the plan gives it. */
  public boolean isInPlace() {
    Assignment wanted = term.assignment(station.self());
    return assignment == null || (wanted != null && wanted.isSameWork(assignment) && !leaving);
  }

  /** Moves to a newer term. */
  public void enter(EpochState next) {
    term = next;
    exchange.enter(next);
    Assignment wanted = next.assignment(station.self());
    if (assignment != null && wanted != null && isInPlace()) {
      assignment = wanted;
      if (life != null) {
        life.port().follow(wanted, next);
      }
    } else if (!running) {
      // Nobody depends on a node that has not come up yet, so it need not wait for its turn.
      evict();
    }
  }

  /** Gives a node the tile, which must be vacant. */
  public void admit(Assignment next) {
    assignment = next;
    failures = 0;
    dueAt = station.now();
    tick();
  }

  /** Tells the node to stop. The tile is vacant once it has. */
  public void evict() {
    if (assignment != null && !leaving) {
      leaving = true;
      dueAt = station.now() + 2 * station.roster().pace().timeout();
      if (life != null) {
        life.port().cutOff();
        life.run().stop();
      }
      tick();
    }
  }

  /** Stops the node without waiting for it. */
  public void abandon() {
    if (life != null) {
      life.run().stop();
    }
    if (assignment != null) {
      vacate(assignment);
    }
  }

  /** Takes an application's message. */
  public void receive(int from, Message.ForNode message) {
    if (message instanceof Message.Fetch fetch && !mayAnswer(fetch)) {
      return;
    }
    exchange.receive(from, message);
    if (life != null && assignment != null) {
      exchange.callFor(assignment, from, message).ifPresent(life.run()::deliver);
    }
  }

  /**
   * Cuts short the wait of a node that has failed more than once, through no fault of its own code.
   */
  public void retryIfComponentWasMissing() {
    if (life == null && !leaving && failures > 1 && failure != null && !isOwnFailure(failure)) {
      failures = 1;
      dueAt = station.now();
    }
  }

  /** Does what is due. */
  public void tick() {
    warden.tick();
    if (assignment != null && leaving) {
      seeOff(assignment);
    } else if (assignment != null) {
      supervise(assignment);
    }
    exchange.tick();
  }

  /** An old copy is stopped first, so that its replacement gets the very last snapshot. */
  private boolean mayAnswer(Message.Fetch fetch) {
    if (!holdsOldCopy(fetch)) {
      return true;
    }
    if (fetch.epoch() <= term.epoch()) {
      evict();
    }
    return !holdsOldCopy(fetch);
  }

  private boolean holdsOldCopy(Message.Fetch fetch) {
    return assignment != null
        && assignment.id().equals(fetch.node())
        && (fetch.epoch() > term.epoch() || !isInPlace());
  }

  private void seeOff(Assignment node) {
    if (life == null || life.run().phase() == NodeRunner.Phase.ENDED) {
      vacate(node);
    } else if (station.now() >= dueAt) {
      report(node, "it does not stop, and is cut off");
      warden.take(node.id(), life.run());
      vacate(node);
    }
  }

  private void supervise(Assignment node) {
    if (life == null && station.now() >= dueAt && isInPlace() && !warden.holds(node.id())) {
      TileNodeContext port = exchange.connect(node);
      life = new Life(port, host.runner().start(port), station.now());
      call = 0;
    }
    if (life == null) {
      return;
    }
    NodeRunner.Run run = life.run();
    if (run.phase() == NodeRunner.Phase.ENDED) {
      fail(node, life, run.failure());
    } else if (hangs(run)) {
      fail(node, life, "it hangs, and is cut off");
      warden.take(node.id(), run);
    } else if (!running && run.phase() == NodeRunner.Phase.RUNNING) {
      running = true;
      failure = null;
      host.events().emit(new Event.Started(node.instance().name(), node.nodeName()));
    }
  }

  /** Goes by the tile's own time, in which a pause of the whole process does not count. */
  private boolean hangs(NodeRunner.Run run) {
    long current = run.call();
    if (current != call) {
      call = current;
      calledAt = station.now();
    }
    return call != 0
        && station.now() - calledAt >= (running ? LONGEST_CALL_MILLIS : LONGEST_START_MILLIS);
  }

  private void fail(Assignment node, Life failed, String cause) {
    report(node, cause);
    end(node);
    if (failed.run().wasWithdrawn() || station.now() - failed.startedAt() >= FORGIVEN_MILLIS) {
      failures = 0;
    }
    dueAt =
        station.now() + (station.roster().pace().timeout() << Math.min(failures++, MOST_DOUBLINGS));
  }

  private void vacate(Assignment node) {
    end(node);
    assignment = null;
    failure = null;
    leaving = false;
  }

  private void end(Assignment node) {
    exchange.disconnect();
    life = null;
    if (running) {
      running = false;
      host.events().emit(new Event.Stopped(node.instance().name(), node.nodeName()));
    }
  }

  private void report(Assignment node, String cause) {
    failure = cause;
    host.events().emit(new Event.Notice("node-failed", node.id() + ": " + cause));
  }

  /** Tells a {@link #failure} of the node's own code from that of a missing or stopped bundle. */
  public static boolean isOwnFailure(String cause) {
    return cause.startsWith("it ");
  }
}
