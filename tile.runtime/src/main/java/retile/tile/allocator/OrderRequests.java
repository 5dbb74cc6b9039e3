package retile.tile.allocator;

import java.util.Map;
import java.util.TreeMap;
import retile.tile.net.PeerEndpoint;
import retile.tile.plan.EpochState;
import retile.tile.plan.OperatorSettings;
import retile.tile.wire.Message;

/** The settings that tiles ask for on behalf of operators. They lapse unless they are repeated. */
final class OrderRequests {
  private record ReceivedRequest(Message.SettingsRequest request, long at) {}

  private final PeerEndpoint endpoint;
  private final Map<Integer, ReceivedRequest> heard = new TreeMap<>();

  OrderRequests(PeerEndpoint endpoint) {
    this.endpoint = endpoint;
  }

  void onRequest(int from, Message.SettingsRequest request) {
    heard.put(from, new ReceivedRequest(request, endpoint.now()));
  }

  /**
   * Returns the settings for the next plan. All allocators take the earliest tile's request. With
   * none, a former timeout is forgotten once its leases have ended.
   */
  OperatorSettings next(EpochState epochState) {
    for (ReceivedRequest each : heard.values()) {
      if (each.request().epoch() == epochState.epoch()
          && endpoint.now() - each.at() < 2 * endpoint.peers().intervals().timeoutMillis()) {
        return each.request().operatorSettings();
      }
    }
    OperatorSettings committed = epochState.view().operatorSettings();
    long waitMillis = committed.formerLeaseWaitMillis();
    return waitMillis > 0 && endpoint.millisInRevision() >= waitMillis
        ? committed.withoutFormerTimeout()
        : committed;
  }
}
