package retile.cli.operate;

import java.io.IOException;
import java.time.Duration;
import java.util.List;
import java.util.concurrent.TimeUnit;
import picocli.CommandLine.Command;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;
import retile.api.model.Application;
import retile.api.status.Epoch;
import retile.cluster.client.ClusterClient;
import retile.cluster.client.ClusterStatus;
import retile.cluster.folder.ClusterFolder;
import retile.cluster.log.LogCollector;
import retile.cluster.log.LogSelection;
import retile.cluster.log.LogSource;
import retile.cluster.log.TileLine;
import retile.file.InputException;
import retile.net.JGroupsNetwork;

/** {@code retile logs}: what an instance's nodes wrote, from all tiles. */
@Command(
    name = "logs",
    description = {
      "Show what an instance's nodes wrote, wherever they ran.",
      "A line has the time in UTC, the tile, and the instance and node. Then comes | and the node's own words, or * and Retile's.",
      "Tiles that do not answer are named on standard error. The exit status is 1 if none does."
    },
    footerHeading = "%nExamples:%n",
    footer = {"  retile logs rig web", "  retile logs rig pilot-2 --follow --tail 10"})
@SuppressWarnings("NullAway.Init") // Picocli sets the fields.
public final class LogsCommand extends ClusterCommand {
  /** For tiles that have just answered, and may have megabytes to send. */
  private static final Duration FIRST_PATIENCE = Duration.ofMinutes(1);

  private static final Duration FOLLOW_PATIENCE = Duration.ofMillis(500);
  private static final long SHORTEST_PERIOD_MILLIS = 100;
  private static final long PERIOD_MILLIS_PER_TILE = 5;
  private static final Duration FOLDER_PERIOD = Duration.ofSeconds(2);

  @Parameters(
      index = "1",
      paramLabel = "INSTANCE",
      description = "An instance, or an application for all its replicas.")
  private String name;

  @Option(
      names = {"-f", "--follow"},
      description = "Go on showing new lines, until Ctrl-C.")
  private boolean follow;

  @Option(
      names = {"-n", "--tail"},
      paramLabel = "N",
      description = "Begin with the last N lines. Default: all that are kept.")
  private long tail = Long.MAX_VALUE;

  @Option(names = "--json", description = "Write one JSON object for each line.")
  private boolean json;

  @Option(
      names = "--timeout",
      paramLabel = "TIME",
      description = "How long to wait for each tile, up to 5s. Default: 2s.")
  private Duration limit = ClusterClient.ANSWER_LIMIT;

  private volatile ClusterClient client;
  private List<String> warned = List.of();

  @Override
  void run(ClusterFolder cluster, ClusterClient connection)
      throws CommandFailedException, IOException, InterruptedException {
    if (tail < 0) {
      throw new InputException("retile logs: --tail must be 0 or more, not " + tail);
    }
    client = connection;
    ClusterStatus survey = survey(connection, limit);
    List<Application> applications =
        survey.newest().map(Epoch::applications).orElse(cluster.system().problem().applications());
    LogSelection selection = LogSelection.of(name, applications);
    List<String> tiles = connection.folder().configuration().platform().tiles();
    LogSource source = (tile, query) -> LogSource.over(client.endpoint()).read(tile, query);
    try (LogCollector collector =
        new LogCollector(source, tiles, selection, tail, Long.MAX_VALUE)) {
      tiles.stream()
          .filter(tile -> !survey.reports().containsKey(tile))
          .forEach(collector::presumeSilent);
      boolean isRead = show(collector, FIRST_PATIENCE);
      if (!collector.isAnswered()) {
        throw new CommandFailedException("no tile gives its log");
      }
      if (!selection.isAmong(applications) && !collector.hasFoundLines()) {
        throw new InputException("retile logs: " + selection.unknownAmong(applications));
      }
      if (follow && isRead) {
        follow(
            cluster,
            collector,
            Math.max(SHORTEST_PERIOD_MILLIS, PERIOD_MILLIS_PER_TILE * tiles.size()));
      }
    } finally {
      if (!client.equals(connection)) {
        client.close();
      }
    }
  }

  private void follow(ClusterFolder first, LogCollector collector, long periodMillis)
      throws IOException, InterruptedException {
    ClusterFolder cluster = first;
    long comparedNanos = System.nanoTime();
    do {
      if (collector.isAnswered()) {
        TimeUnit.MILLISECONDS.sleep(periodMillis);
        if (System.nanoTime() - comparedNanos > FOLDER_PERIOD.toNanos()) {
          client.exchangeNews(collector.answering().stream().limit(2).toList(), FOLLOW_PATIENCE);
          comparedNanos = System.nanoTime();
        }
      } else {
        TimeUnit.MILLISECONDS.sleep(FOLDER_PERIOD.toMillis());
        cluster = reconnectIfRestarted(cluster);
      }
      collector.setTiles(client.folder().configuration().platform().tiles());
    } while (show(collector, FOLLOW_PATIENCE));
  }

  /** A restart of planning changes the key, and an apply the addresses, in the folder too. */
  private ClusterFolder reconnectIfRestarted(ClusterFolder cluster) throws IOException {
    ClusterFolder now = ClusterFolder.read(cluster.paths().folder());
    if (!now.generation().id().equals(cluster.generation().id())
        || now.configuration().revision() > client.folder().configuration().revision()) {
      ClusterClient old = client;
      client = new ClusterClient(now, new JGroupsNetwork(), this::warn);
      old.close();
    }
    return now;
  }

  /** Prints the new lines and warnings, and returns whether anyone still reads them. */
  private boolean show(LogCollector collector, Duration patience) throws InterruptedException {
    for (TileLine line : collector.next(patience)) {
      (json ? List.of(line.json()) : line.text()).forEach(text -> out().print(text + "\n"));
    }
    boolean isRead = !out().checkError();
    List<String> warnings = collector.warnings();
    warnings.stream()
        .filter(warning -> !warned.contains(warning))
        .forEach(warning -> err().println("retile logs: " + warning));
    warned = warnings;
    return isRead;
  }
}
