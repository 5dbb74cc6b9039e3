package retile.tile.fencing;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertTrue;
import static retile.tile.TestSystems.epoch;
import static retile.tile.TestSystems.view;

import java.util.List;
import java.util.OptionalLong;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import retile.tile.MemoryFencingState;
import retile.tile.plan.NodeId;

class TokenCounterTest {
  private static final NodeId PUMP = NodeId.parse("pump", "1");
  private final MemoryFencingState state = new MemoryFencingState(epoch(3, view(), "1"));
  private final TokenCounter tokens = new TokenCounter(state, 1);

  @Test
  void tokensRiseWithTheCountTheEpochAndTheGeneration() {
    assertEquals(OptionalLong.of(3_000_000), tokens.next(PUMP));
    assertEquals(OptionalLong.of(3_000_001), tokens.next(PUMP));
    state.newest = epoch(4, view(), "1");
    tokens.enter(4);
    assertEquals(OptionalLong.of(4_000_000), tokens.next(PUMP));
    state.newest = epoch(1, view(), "1");
    assertEquals(OptionalLong.of(10_000_001_000_000L), new TokenCounter(state, 2).next(PUMP));
  }

  @Test
  void aBlockIsUsedOnlyOnceItIsOnDisk() {
    IntStream.range(0, 100).forEach(count -> assertTrue(tokens.next(PUMP).isPresent()));
    assertEquals(OptionalLong.empty(), tokens.next(PUMP));
    assertEquals(OptionalLong.empty(), tokens.next(PUMP));
    assertEquals(1, state.unwritten.size());
    state.unwritten.get(0).run();
    assertEquals(OptionalLong.of(3_000_100), tokens.next(PUMP));
  }

  @Test
  void theCountNeverReachesTheNextEpochsTokens() {
    state.tokenBlock = 9_999;
    TokenCounter last = new TokenCounter(state, 1);
    assertEquals(
        3_999_999,
        IntStream.range(0, 200).mapToLong(count -> last.next(PUMP).orElse(0)).max().orElseThrow());
    assertTrue(last.isUsedUp(PUMP));
    assertEquals(List.of(), state.unwritten);
  }
}
