package retile.tile.allocator;

import java.util.Map;
import java.util.TreeMap;
import retile.tile.net.PeerEndpoint;
import retile.tile.plan.View;
import retile.tile.wire.Message;

/**
 * The newest report of each tile on its nodes. A tile without one has nothing to tell, or has not
 * been heard yet.
 */
public final class NodeReports {
  /**
   * A tile repeats its report each heartbeat, and one that is silent for so many timeouts is faulty
   * anyway.
   */
  private static final int TIMEOUTS_VALID = 2;

  private record ReceivedNodes(Message.NodeReport report, long at) {}

  private final PeerEndpoint endpoint;
  private final Map<Integer, ReceivedNodes> heard = new TreeMap<>();

  NodeReports(PeerEndpoint endpoint) {
    this.endpoint = endpoint;
  }

  /** Takes a report, unless it is late or doubled. */
  void onReport(int tile, Message.NodeReport report) {
    ReceivedNodes last = heard.get(tile);
    if (isFromEarlierBoot(tile, report)
        || (last != null
            && last.report().incarnation() == report.incarnation()
            && (last.report().boots() == report.boots()
                ? last.report().count() >= report.count()
                : last.report().boots() > report.boots()))) {
      return;
    }
    heard.put(tile, new ReceivedNodes(report, endpoint.now()));
  }

  /**
   * Returns the reports that still hold, by tile, without those of the tiles that a view holds for
   * faulty.
   */
  Map<Integer, Message.NodeReport> current(View view) {
    if (heard.isEmpty()) {
      return Map.of();
    }
    Map<Integer, Message.NodeReport> reports = new TreeMap<>();
    long oldest = endpoint.now() - TIMEOUTS_VALID * endpoint.peers().intervals().timeoutMillis();
    heard.forEach(
        (tile, last) -> {
          if (last.at() > oldest
              && !view.isFaulty(tile)
              && !isFromEarlierBoot(tile, last.report())) {
            reports.put(tile, last.report());
          }
        });
    return reports;
  }

  private boolean isFromEarlierBoot(int tile, Message.NodeReport report) {
    Message.Report heartbeat = endpoint.liveness().report(tile);
    return heartbeat != null
        && (heartbeat.incarnation() != report.incarnation()
            || heartbeat.sequence() >>> Integer.SIZE > report.boots());
  }
}
