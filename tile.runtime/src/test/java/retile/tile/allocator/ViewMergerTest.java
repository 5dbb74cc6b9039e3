package retile.tile.allocator;

import static org.junit.jupiter.api.Assertions.assertEquals;

import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import retile.tile.TestSystems;
import retile.tile.plan.EpochState;
import retile.tile.plan.PeerIndex;
import retile.tile.plan.View;
import retile.tile.wire.Message;
import retile.voting.Voters;

class ViewMergerTest {
  private static final List<Integer> ALLOCATORS = List.of(6, 9, 10);

  private final PeerIndex peers = TestSystems.peers();
  private final EpochState epochState = EpochState.initial(peers);
  private final ViewMerger viewMerger = new ViewMerger(() -> peers, new Voters());

  private void see(int allocator, List<Integer> faulty, List<Integer> blamed) {
    viewMerger.onViewReport(
        allocator,
        new Message.ViewReport(
            0,
            new View(
                faulty,
                blamed,
                List.of(),
                Map.of(),
                List.of(),
                epochState.view().operatorSettings())),
        0);
  }

  @Test
  void oneAllocatorAloneMakesNoTileFaultyOrBlamed() {
    see(6, List.of(1, 2), List.of(2));
    assertEquals(Optional.empty(), viewMerger.merged(epochState, ALLOCATORS, 0));

    see(9, List.of(), List.of());
    see(3, List.of(1, 2), List.of(2));
    assertEquals(Optional.of(epochState.view()), viewMerger.merged(epochState, ALLOCATORS, 0));
  }

  @Test
  void eachTileGoesByItsOwnMajority() {
    see(6, List.of(1, 2), List.of());
    see(9, List.of(2, 3), List.of());
    see(10, List.of(3, 4), List.of());

    assertEquals(
        List.of(2, 3), viewMerger.merged(epochState, ALLOCATORS, 0).orElseThrow().faulty());
  }

  @Test
  void aViewLapsesAfterATimeout() {
    see(6, List.of(1), List.of());
    see(9, List.of(1), List.of());

    assertEquals(Optional.empty(), viewMerger.merged(epochState, ALLOCATORS, 200));
  }

  @Test
  void theLastMemberIsNotBlamed() {
    List<Integer> all = IntStream.range(0, 16).boxed().toList();
    see(6, all, List.of(6));

    View merged = viewMerger.merged(epochState, List.of(6), 0).orElseThrow();
    assertEquals(List.of(), merged.blamed());
    assertEquals(15, merged.faulty().size());
  }
}
