package retile.tile.rollout;

import java.util.BitSet;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeMap;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import retile.tile.net.PeerEndpoint;
import retile.tile.node.NodeSupervisor;
import retile.tile.plan.Assignment;
import retile.tile.plan.EpochState;
import retile.tile.wire.Message;

/** This tile's steps in a plan's schedule. It asks the tiles that it waits for how far they are. */
public final class Rollout {
  /**
   * After this many timeouts a step goes ahead, since a tile that it waits for may never answer.
   */
  private static final int PATIENCE_TIMEOUTS = 4;

  private final PeerEndpoint station;
  private final NodeSupervisor occupant;
  private final Map<Integer, Long> followers = new TreeMap<>();
  private final Set<RolloutStep> done = new HashSet<>();
  private final BitSet answered = new BitSet();
  private Message.Progress progress = new Message.Progress(0, false, false);
  private long epoch;
  private @Nullable Assignment wanted;
  private List<RolloutStep> beforeStop = List.of();
  private List<RolloutStep> beforeStart = List.of();
  private long enteredAt;
  private long askAt;
  private boolean asked;

  /** Directs a tile's occupant. */
  public Rollout(PeerEndpoint station, NodeSupervisor occupant) {
    this.station = station;
    this.occupant = occupant;
  }

  /** Works out this tile's steps in a term. */
  public void enter(EpochState term) {
    int self = station.self();
    occupant.enter(term);
    epoch = term.epoch();
    wanted = term.assignment(self);
    enteredAt = station.now();
    askAt = enteredAt;
    asked = false;
    done.clear();
    answered.clear();
    followers.values().removeIf(followed -> followed < epoch);
    beforeStop = List.of();
    beforeStart = List.of();
    Assignment present = occupant.assignment();
    if (wanted != null && present != null && wanted.isSameWork(present)) {
      return;
    }
    if (wanted != null && present != null && wanted.id().equals(present.id())) {
      beforeStop = earlierReplicas(term, wanted);
    } else if (wanted != null || present != null) {
      RolloutSchedule schedule = new RolloutSchedule(station.roster(), term.committed().decision());
      beforeStop = schedule.before(RolloutStep.stop(self));
      beforeStart = schedule.before(RolloutStep.start(self));
    }
  }

  /** Takes a follow or a progress. */
  public void receive(int from, Message message) {
    if (message instanceof Message.Follow follow && follow.epoch() >= epoch) {
      followers.merge(from, follow.epoch(), Math::max);
      if (follow.epoch() == progress.epoch()) {
        station.send(from, progress);
      }
    } else if (message instanceof Message.Progress other && other.epoch() == epoch) {
      answered.set(from);
      if (other.vacated()) {
        done.add(RolloutStep.stop(from));
      }
      if (other.started()) {
        done.add(RolloutStep.start(from));
      }
    }
  }

  /** Takes the steps whose turn has come. Without {@code mayStart} it only stops. */
  public void advance(boolean mayStart) {
    occupant.tick();
    if (!occupant.isInPlace() && isTurn(beforeStop)) {
      occupant.evict();
    }
    if (mayStart && wanted != null && occupant.assignment() == null && isTurn(beforeStart)) {
      occupant.admit(wanted);
    }
    boolean vacated = occupant.isInPlace();
    boolean started = vacated && occupant.running() != null;
    if (epoch != progress.epoch()
        || vacated != progress.vacated()
        || started != progress.started()) {
      progress = new Message.Progress(epoch, vacated, started);
      followers.forEach(
          (tile, followed) -> {
            if (followed == epoch) {
              station.send(tile, progress);
            }
          });
    }
    ask();
  }

  /** New settings restart an application's replicas one at a time. */
  private List<RolloutStep> earlierReplicas(EpochState term, Assignment node) {
    return node.instance().application().instances().stream()
        .limit(node.instance().replica() - 1L)
        .flatMap(earlier -> term.plan().tilesOf(earlier.name()).stream())
        .map(tile -> RolloutStep.start(station.roster().position(tile)))
        .toList();
  }

  private boolean isTurn(List<RolloutStep> before) {
    return before.isEmpty()
        || done.containsAll(before)
        || station.now() - enteredAt >= PATIENCE_TIMEOUTS * station.roster().pace().timeout();
  }

  private void ask() {
    if (station.now() < askAt || (isTurn(beforeStop) && isTurn(beforeStart))) {
      return;
    }
    askAt = station.now() + station.roster().pace().probe();
    BitSet awaited = new BitSet();
    Stream.concat(beforeStop.stream(), beforeStart.stream())
        .filter(step -> !done.contains(step))
        .forEach(step -> awaited.set(step.tile()));
    awaited.stream().forEach(tile -> station.send(tile, new Message.Follow(epoch)));
    if (asked) {
      awaited.andNot(answered);
      station.search(awaited);
    }
    asked = true;
  }
}
