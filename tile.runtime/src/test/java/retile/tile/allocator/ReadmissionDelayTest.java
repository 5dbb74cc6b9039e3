package retile.tile.allocator;

import static org.junit.jupiter.api.Assertions.assertEquals;

import java.util.ArrayList;
import java.util.List;
import org.junit.jupiter.api.Test;
import retile.api.model.Timing;
import retile.tile.plan.ProtocolIntervals;

class ReadmissionDelayTest {
  private final ReadmissionDelay delay =
      new ReadmissionDelay(() -> ProtocolIntervals.of(Timing.DEFAULT));

  @Test
  void eachRelapseDoublesTheDelayUpToFiveTimes() {
    List<Long> delays = new ArrayList<>();
    for (int second = 0; second < 7; second++) {
      failAndReturn(1_000L * second);
      delays.add(delay.millis(1));
    }
    assertEquals(List.of(300L, 600L, 1_200L, 2_400L, 4_800L, 9_600L, 9_600L), delays);
    assertEquals(300, delay.millis(2));
  }

  @Test
  void tenSecondsOfWorkResetIt() {
    failAndReturn(0);
    failAndReturn(9_999);
    assertEquals(1, delay.relapses(1));
    failAndReturn(19_999);
    assertEquals(0, delay.relapses(1));
  }

  @Test
  void theFirstDelayIsAtMostASecond() {
    assertEquals(
        1_000, new ReadmissionDelay(() -> new ProtocolIntervals(500, 5_000, 1, 0)).millis(1));
  }

  private void failAndReturn(long now) {
    delay.note(List.of(), List.of(1), now);
    delay.note(List.of(1), List.of(), now);
  }
}
