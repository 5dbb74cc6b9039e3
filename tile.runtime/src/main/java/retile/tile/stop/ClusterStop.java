package retile.tile.stop;

import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CompletionStage;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;
import retile.api.host.Event;
import retile.api.host.EventSink;
import retile.api.status.StopOutcome;
import retile.tile.net.PeerEndpoint;
import retile.tile.net.Retransmitter;
import retile.tile.node.TileNodes;
import retile.tile.plan.EpochState;
import retile.tile.plan.OperatorSettings;
import retile.tile.wire.Message;

/**
 * Decides when this tile stops with the whole cluster. A tile that an operator asks first has a
 * plan record the stop. The others follow as soon as they have that plan, and hear of a tile that
 * stops under it. From then on a tile makes no plan and votes on none, but it still sends
 * heartbeats and renews leases.
 */
public final class ClusterStop {
  /** The kind of the notice with which a tile begins to stop. */
  public static final String NOTICE = "stopping";

  private record StopWish(long seenEpoch, long deadline) {}

  private final PeerEndpoint endpoint;
  private final TileNodes nodes;
  private final EventSink events;
  private final Consumer<CompletionStage<?>> endProcess;
  private final Retransmitter requestSender;
  private final StoppingTiles others;
  private EpochState epochState;
  private @Nullable ResumeWait resumeWait;
  private @Nullable StopWish wish;
  private @Nullable TileShutdown shutdown;
  private CompletableFuture<StopOutcome> outcome = new CompletableFuture<>();

  /** False if the tile has booted since the stop, which must then not end it a second time. */
  private boolean ranBeforeStop;

  /** {@code endProcess} is called when the tile begins to stop, with what completes when it has. */
  public ClusterStop(
      PeerEndpoint endpoint,
      TileNodes nodes,
      EventSink events,
      Consumer<CompletionStage<?>> endProcess,
      EpochState epochState) {
    this.endpoint = endpoint;
    this.nodes = nodes;
    this.events = events;
    this.endProcess = endProcess;
    this.epochState = epochState;
    requestSender = new Retransmitter(endpoint);
    others = new StoppingTiles(endpoint);
  }

  /**
   * Moves to an epoch. {@code wasCurrent} tells whether the tile had known its last plan to be the
   * newest.
   */
  public void enter(EpochState next, boolean wasCurrent) {
    epochState = next;
    ranBeforeStop = wasCurrent;
    resumeWait = next.isStop() ? new ResumeWait(endpoint, others, next.view(), wasCurrent) : null;
  }

  /** See {@link TileControl#stopCluster}. */
  public CompletableFuture<StopOutcome> request(long seenEpoch, long limitMillis) {
    if (wish == null) {
      wish = new StopWish(seenEpoch, endpoint.now() + limitMillis);
    }
    return outcome;
  }

  /** Takes another tile's word that it is stopping. */
  public void onStopping(int from, Message.Stopping message) {
    others.onStopping(from, message);
  }

  /** Returns whether the tile is asking for the plan that records a stop. */
  public boolean isAsking() {
    return wish != null && shutdown == null;
  }

  /** Returns whether the tile has begun to stop. */
  public boolean hasBegun() {
    return shutdown != null;
  }

  /**
   * Returns whether this tile's allocator must be silent, because tiles are going or may still be
   * coming.
   */
  public boolean holdsPlanning() {
    return shutdown != null || (resumeWait != null && !resumeWait.isOver());
  }

  /** Does what is due. */
  public void tick(List<Integer> allocators) {
    if (shutdown != null) {
      if (shutdown.advance(epochState)) {
        halt();
      }
    } else if (epochState.isStop()
        && ((wish != null && epochState.epoch() >= wish.seenEpoch())
            || (ranBeforeStop && others.anyUnder(epochState.epoch())))) {
      begin(epochState.epoch());
    } else if (wish != null) {
      pursue(wish, allocators);
    } else if (resumeWait != null) {
      resumeWait.tick();
    }
  }

  /** Lets the process end, if it was to. */
  public void halt() {
    if (wish != null || shutdown != null) {
      outcome.complete(
          shutdown != null && shutdown.recordedIn() > 0
              ? StopOutcome.RECORDED
              : StopOutcome.UNRECORDED);
    }
  }

  private void pursue(StopWish wanted, List<Integer> allocators) {
    OperatorSettings settings = epochState.view().operatorSettings();
    if (settings.lastStop() > wanted.seenEpoch()) {
      CompletableFuture<StopOutcome> givenUp = outcome;
      wish = null;
      outcome = new CompletableFuture<>();
      givenUp.complete(StopOutcome.SUPERSEDED);
    } else if (endpoint.now() >= wanted.deadline()) {
      begin(0);
    } else if (epochState.epoch() > 0) {
      requestSender.send(
          allocators,
          new Message.SettingsRequest(
              epochState.epoch(), settings.stoppedIn(epochState.epoch() + 1)));
    }
  }

  private void begin(long recordedIn) {
    shutdown = new TileShutdown(endpoint, nodes, others, recordedIn);
    events.emit(
        new Event.Notice(
            NOTICE,
            "an operator stops the cluster, and "
                + (recordedIn > 0 ? "plan " + recordedIn : "no plan")
                + " records that"));
    endProcess.accept(outcome);
  }
}
