package retile.tile.node;

import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.OptionalLong;
import org.jspecify.annotations.Nullable;
import retile.api.host.Event;
import retile.api.host.EventSink;
import retile.tile.fencing.Leases;
import retile.tile.fencing.TokenCounter;
import retile.tile.host.DecisionLog;
import retile.tile.host.NodeRunner;
import retile.tile.host.TileNodeContext;
import retile.tile.net.PeerEndpoint;
import retile.tile.plan.Assignment;
import retile.tile.plan.EpochState;

/**
 * Gives one node's runs their token and lease, and makes the node active, when they may have them.
 */
final class NodePermit {
  private static final int REPORT_TIMEOUTS = 10;
  private static final long NOT_WAITING = Long.MAX_VALUE;

  private final PeerEndpoint endpoint;
  private final EventSink events;
  private final StartConditions conditions;
  private final Leases leases;
  private final TokenCounter tokens;
  private @Nullable String waiting;
  private long waitingSince = NOT_WAITING;
  private boolean reported;

  NodePermit(
      PeerEndpoint endpoint,
      EventSink events,
      StartConditions conditions,
      Leases leases,
      TokenCounter tokens) {
    this.endpoint = endpoint;
    this.events = events;
    this.conditions = conditions;
    this.leases = leases;
    this.tokens = tokens;
  }

  /** Returns why the node may not start or become active yet. */
  Optional<String> waiting() {
    return Optional.ofNullable(waiting);
  }

  /** Takes it that the node waits no longer. */
  void reset() {
    waiting = null;
    waitingSince = NOT_WAITING;
    reported = false;
  }

  /** Returns the token of a new run, or nothing while the node may not start. */
  OptionalLong toStart(Assignment node, EpochState plan) {
    return tokenUnless(conditions.whyNotStart(node, plan), node, "start");
  }

  /** Makes a node of the active replica active, and returns false if it must wait. */
  boolean activate(Assignment node, EpochState plan, TileNodeContext context, NodeRunner.Run run) {
    OptionalLong issued =
        tokenUnless(
            conditions.whyNotActivate(node, plan, Math.max(0, endpoint.now() - waitingSince)),
            node,
            "become active");
    issued.ifPresent(
        token -> {
          String instance = node.instance().name();
          endpoint
              .decisions()
              .log(
                  DecisionLog.Topic.NODE,
                  text -> "makes " + node.id() + " active, with token " + token);
          context.setToken(token, true);
          run.activate(token);
          if (node.node() == 0) {
            events.emit(
                new Event.Notice(
                    "active",
                    instance + ", with token " + token,
                    Map.of("instance", instance, "token", token)));
          }
        });
    return issued.isPresent();
  }

  /** Gives a run that is about to start its lease, if it needs one. */
  void grantLease(Assignment node, TileNodeContext context) {
    if (node.supervision().fenced()) {
      context.extendLease(leases.until());
    }
  }

  /** Extends a run's lease, and returns false if that has run out, which is final. */
  boolean renewLease(TileNodeContext context, NodeRunner.Run run) {
    OptionalLong until = context.leaseUntil();
    if (until.isPresent() && leases.now() >= until.getAsLong()) {
      return false;
    }
    if (until.isPresent() && leases.until() > until.getAsLong()) {
      context.extendLease(leases.until());
      run.onLeaseExtended();
    }
    return true;
  }

  private OptionalLong tokenUnless(@Nullable String obstacle, Assignment node, String step) {
    OptionalLong token =
        obstacle != null
            ? OptionalLong.empty()
            : node.takesTokens() ? tokens.next(node.id()) : OptionalLong.of(0);
    if (token.isPresent()) {
      reset();
      return token;
    }
    String cause =
        obstacle != null
            ? obstacle
            : tokens.isUsedUp(node.id())
                ? "it has used all "
                    + TokenCounter.PER_EPOCH
                    + " tokens of this plan; any new plan, as from a drain, brings more"
                : "its token is not on disk yet";
    String reason = "waits to " + step + ": " + cause;
    waiting = reason;
    waitingSince = Math.min(waitingSince, endpoint.now());
    endpoint
        .decisions()
        .logChange(
            DecisionLog.Topic.NODE, List.of("permit", node.id()), text -> node.id() + " " + reason);
    if (!reported
        && endpoint.now() - waitingSince
            >= REPORT_TIMEOUTS * endpoint.peers().intervals().timeoutMillis()) {
      reported = true;
      events.emit(node.id().notice("node-waits", reason));
    }
    return token;
  }
}
