package retile.host;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertFalse;
import static org.junit.jupiter.api.Assertions.assertTrue;

import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.concurrent.TimeUnit;
import org.junit.jupiter.api.Test;
import retile.api.host.Event;
import retile.api.model.Configuration;
import retile.api.model.SystemSpec;
import retile.file.SystemFile;

class DepartureTest {
  private static final Configuration BOTH = Configuration.of(system("a, b"));
  private static final Configuration WITHOUT_B = BOTH.next(system("a"), Map.of());

  private final List<Event> events = new ArrayList<>();
  private final Departure departure = new Departure("b", events::add);

  @Test
  void aRemovedProcessStaysForFiveTimeoutsAfterItsLastNode() {
    assertFalse(isDue(BOTH, false, 100));
    assertFalse(isDue(WITHOUT_B, true, 101));
    assertFalse(isDue(WITHOUT_B, true, 200));
    assertFalse(isDue(WITHOUT_B, false, 204));
    assertTrue(isDue(WITHOUT_B, false, 205));
    assertEquals(1, events.size());
  }

  @Test
  void oneThatIsAddedAgainStays() {
    assertFalse(isDue(WITHOUT_B, false, 100));
    assertFalse(isDue(WITHOUT_B.next(system("a, b"), Map.of()), false, 200));
  }

  private boolean isDue(Configuration configuration, boolean holdsNodes, int seconds) {
    return departure.isDue(configuration, holdsNodes, TimeUnit.SECONDS.toNanos(seconds));
  }

  private static SystemSpec system(String tiles) {
    return SystemFile.parse(
            "system",
            "{platform: {tiles: [x, "
                + tiles
                + "], links: all}, applications: [], timing: {timeout: 1s}}")
        .system();
  }
}
