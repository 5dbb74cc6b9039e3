package retile.tile.node;

import java.util.ArrayList;
import java.util.List;
import java.util.function.Predicate;
import org.jspecify.annotations.Nullable;
import retile.tile.fencing.Leases;
import retile.tile.net.PeerEndpoint;
import retile.tile.plan.Assignment;
import retile.tile.plan.EpochState;
import retile.tile.plan.NodeId;
import retile.tile.wire.Message;

/**
 * Decides whether a node may start or become active: what it comes {@code after} must be ready, and
 * no copy that excludes it may be left anywhere. Each method returns why not, or null.
 *
 * <p>A tile that has no such copy under a plan starts none under that plan or an earlier one. Under
 * a later plan it must ask this tile in turn. So one answer from each healthy tile is enough.
 */
final class StartConditions {
  private final PeerEndpoint endpoint;

  private final Leases leases;
  private final NodeSurvey survey;

  StartConditions(PeerEndpoint endpoint, Leases leases, NodeSurvey survey) {
    this.endpoint = endpoint;
    this.leases = leases;
    this.survey = survey;
  }

  @Nullable String whyNotStart(Assignment node, EpochState plan) {
    List<String> unready =
        node.supervision().after().stream()
            .filter(application -> !isReady(application, plan))
            .toList();
    if (!unready.isEmpty()) {
      return "no instance of " + String.join(" or ", unready) + " is ready";
    }
    // A change of the number of replicas renames them, and one that is on its way out counts too.
    return node.supervision().fenced()
        ? whyNotAlone(
            node,
            plan,
            "an old copy",
            copy -> copy.node().equals(node.id()) || !plan.has(copy.node()))
        : null;
  }

  /**
   * Without fencing, the node waits for a timeout at most. {@code dueMillis} is how long it has.
   */
  @Nullable String whyNotActivate(Assignment node, EpochState plan, long dueMillis) {
    if (!node.supervision().fenced() && dueMillis >= endpoint.peers().intervals().timeoutMillis()) {
      return null;
    }
    return whyNotAlone(
        node,
        plan,
        "another active copy",
        copy ->
            copy.active()
                && (copy.node().equals(node.id())
                    || !copy.node().instance().equals(node.id().instance())));
  }

  private @Nullable String whyNotAlone(
      Assignment node, EpochState plan, String other, Predicate<Message.NodeState> excludes) {
    String application = node.instance().application().name();
    List<Integer> unconfirmed = new ArrayList<>();
    endpoint.peers().healthy(plan.view()).stream()
        .forEach(
            tile -> {
              NodeSurvey.SurveyAnswer answer = survey.answer(tile, application);
              if (answer == null
                  || !answer.complete()
                  || answer.copies().stream().anyMatch(excludes)) {
                survey.ask(tile, application, endpoint.peers().intervals().probeMillis());
                unconfirmed.add(tile);
              }
            });
    if (node.supervision().fenced()) {
      if (!leases.allowsStartUnder(plan)) {
        return "its tile has no lease from a quorum of the members";
      }
      unconfirmed.addAll(leases.faultyTilesWithLease(node.supervision().fenceDelay()));
    }
    return unconfirmed.isEmpty()
        ? null
        : other
            + " may still run on "
            + (unconfirmed.size() == 1 ? "tile " : "tiles ")
            + String.join(", ", endpoint.peers().names(unconfirmed));
  }

  private boolean isReady(String application, EpochState plan) {
    return plan.instances().stream()
        .filter(instance -> instance.application().name().equals(application))
        .anyMatch(
            instance ->
                plan.nodesOf(instance.name()).stream()
                        .filter(node -> !isServing(node, application, plan.tileOf(node)))
                        .count()
                    == 0);
  }

  private boolean isServing(NodeId node, String application, int tile) {
    if (tile < 0) {
      return false;
    }
    survey.ask(tile, application, endpoint.peers().intervals().heartbeatMillis());
    NodeSurvey.SurveyAnswer answer = survey.answer(tile, application);
    return answer != null
        && endpoint.now() - answer.at() < 2 * endpoint.peers().intervals().heartbeatMillis()
        && answer.copies().stream().anyMatch(copy -> copy.serving() && copy.node().equals(node));
  }
}
