package retile.tile.node;

import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Predicate;
import retile.api.status.TileStatus;
import retile.tile.net.PeerEndpoint;
import retile.tile.plan.Assignment;
import retile.tile.plan.EpochState;
import retile.tile.plan.NodeId;

/**
 * The latest failures of nodes on this tile. They outlast a node's move, which does not cure every
 * crash.
 */
final class CrashHistory {
  private static final long REMEMBERED_MILLIS = 120_000;

  private record CrashSeries(Assignment node, int count, String cause, long at) {}

  private final PeerEndpoint endpoint;
  private final Map<NodeId, CrashSeries> series = new LinkedHashMap<>();

  CrashHistory(PeerEndpoint endpoint) {
    this.endpoint = endpoint;
  }

  void onCrash(Assignment node, String cause) {
    CrashSeries before = series.get(node.id());
    boolean continues =
        before != null
            && before.node().isSameWork(node)
            && endpoint.now() - before.at() < REMEMBERED_MILLIS;
    series.put(
        node.id(),
        new CrashSeries(
            node, before != null && continues ? before.count() + 1 : 1, cause, endpoint.now()));
  }

  /** Forgets the nodes that a plan removes, or gives other code or settings. */
  void enter(EpochState next) {
    series
        .values()
        .removeIf(
            each ->
                next.instances().stream()
                    .noneMatch(
                        instance ->
                            instance.name().equals(each.node().instance().name())
                                && each.node().node() < instance.application().nodes().size()
                                && new Assignment(instance, each.node().node())
                                    .isSameWork(each.node())));
  }

  /**
   * {@code recovering} tells the nodes on this tile that have not worked since their last failure.
   */
  List<TileStatus.Crashes> latest(Predicate<NodeId> recovering) {
    List<TileStatus.Crashes> latest = new ArrayList<>();
    series.forEach(
        (node, each) -> {
          long agoMillis = endpoint.now() - each.at();
          if (agoMillis < REMEMBERED_MILLIS || recovering.test(node)) {
            latest.add(
                new TileStatus.Crashes(
                    new TileStatus.Failure(node.instance(), node.node(), each.cause()),
                    each.count(),
                    agoMillis / 1_000,
                    recovering.test(node)));
          }
        });
    return latest;
  }
}
