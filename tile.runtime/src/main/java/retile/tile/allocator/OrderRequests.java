package retile.tile.allocator;

import java.util.Map;
import java.util.TreeMap;
import retile.tile.net.PeerEndpoint;
import retile.tile.plan.EpochState;
import retile.tile.plan.OperatorSettings;
import retile.tile.wire.Message;

/** The charters that tiles ask for on behalf of operators. They lapse unless they are repeated. */
final class OrderRequests {
  private record Heard(Message.Petition petition, long at) {}

  private final PeerEndpoint station;
  private final Map<Integer, Heard> heard = new TreeMap<>();

  OrderRequests(PeerEndpoint station) {
    this.station = station;
  }

  void onPetition(int from, Message.Petition petition) {
    heard.put(from, new Heard(petition, station.now()));
  }

  /** Returns the charter for the next plan. All allocators favour the earliest tile's petition. */
  OperatorSettings next(EpochState term) {
    for (Heard each : heard.values()) {
      if (each.petition().epoch() == term.epoch()
          && station.now() - each.at() < 2 * station.roster().pace().timeout()) {
        return each.petition().charter();
      }
    }
    return term.view().charter();
  }
}
