package retile.simulator.chaos;

import static org.junit.jupiter.api.Assertions.assertEquals;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Optional;
import java.util.stream.Stream;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;
import retile.file.SystemFile;

/** Replays the random histories that once broke an invariant. Each file says what went wrong. */
class ShrunkHistoriesTest {
  static List<Path> histories() throws IOException {
    try (Stream<Path> files = Files.list(Path.of("src/test/resources/histories"))) {
      return files.sorted().toList();
    }
  }

  @ParameterizedTest
  @MethodSource("histories")
  void everyInvariantHolds(Path file) {
    assertEquals(Optional.empty(), Chaos.play(SystemFile.read(file, warning -> {})).violation());
  }
}
