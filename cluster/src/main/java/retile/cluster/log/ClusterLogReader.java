package retile.cluster.log;

import java.time.Duration;
import java.util.List;
import java.util.NoSuchElementException;
import java.util.Optional;
import java.util.function.Supplier;
import retile.api.log.LogExcerpt;
import retile.api.log.LogReader;
import retile.api.model.Application;
import retile.api.model.Platform;
import retile.api.model.SystemSpec;
import retile.api.status.Epoch;

/** Gives the console and the shell the end of a log, from all tiles. */
public final class ClusterLogReader implements LogReader {
  private static final Duration PATIENCE = Duration.ofMillis(1_500);

  /** This may run in a tile's process, whose heap is small. */
  private static final int BYTES_OF_ALL_TILES = 4 << 20;

  private final LogSource source;
  private final SystemSpec system;
  private final Supplier<Optional<Epoch>> newest;

  /** Reads the tiles of a system, and takes the names of instances from its newest plan. */
  public ClusterLogReader(LogSource source, SystemSpec system, Supplier<Optional<Epoch>> newest) {
    this.source = source;
    this.system = system;
    this.newest = newest;
  }

  @Override
  public LogExcerpt tail(String name, int lines) throws InterruptedException {
    Optional<Epoch> epoch = newest.get();
    List<Application> applications =
        epoch.map(Epoch::applications).orElse(system.problem().applications());
    LogSelection selection = LogSelection.of(name, applications);
    Platform first = system.problem().platform();
    List<String> tiles = epoch.map(plan -> plan.platform(first)).orElse(first).tiles();
    try (LogCollector collector =
        new LogCollector(source, tiles, selection, lines, BYTES_OF_ALL_TILES / tiles.size())) {
      List<TileLine> found = collector.next(PATIENCE);
      if (!selection.isAmong(applications) && !collector.hasFoundLines()) {
        throw new NoSuchElementException(selection.unknownAmong(applications));
      }
      return new LogExcerpt(
          found.stream().flatMap(line -> line.text().stream()).toList(), collector.warnings());
    }
  }
}
