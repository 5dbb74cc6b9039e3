package retile.tile;

import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import retile.api.status.TileStatus;
import retile.tile.plan.PeerIndex;
import retile.tile.wire.Message;

/** What each allocator's own solver said of the newest plan. */
final class AllocatorOpinions {
  private final Map<Integer, Message.Opinion> opinions = new HashMap<>();
  private List<Integer> allocators = List.of();

  void onOpinion(int allocator, Message.Opinion opinion) {
    opinions.merge(
        allocator, opinion, (known, late) -> late.epoch() < known.epoch() ? known : late);
  }

  /** Takes the allocators of the ballot that gave the newest plan, as far as this tile knows. */
  void decidedBy(List<Integer> tiles) {
    allocators = tiles;
  }

  /** Returns how many different solvers are known to have found the plan of an epoch. */
  long solversBehind(long epoch) {
    return opinions.values().stream()
        .filter(opinion -> opinion.epoch() == epoch && opinion.agrees())
        .map(Message.Opinion::solver)
        .distinct()
        .count();
  }

  List<TileStatus.Vote> votes(PeerIndex peers, long epoch) {
    Map<Integer, TileStatus.Vote> votes = new LinkedHashMap<>();
    allocators.forEach(
        tile -> votes.put(tile, new TileStatus.Vote(peers.name(tile), Optional.empty(), false)));
    opinions.forEach(
        (tile, opinion) -> {
          if (opinion.epoch() == epoch) {
            votes.put(
                tile,
                new TileStatus.Vote(
                    peers.name(tile), Optional.of(opinion.solver()), opinion.agrees()));
          }
        });
    return List.copyOf(votes.values());
  }
}
