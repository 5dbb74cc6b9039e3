package retile.bench.soak;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Deque;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.concurrent.Callable;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.TimeUnit;
import java.util.stream.Stream;
import picocli.CommandLine;
import picocli.CommandLine.Command;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;
import retile.bench.PerformancePage;
import retile.cluster.release.ProductRelease;

/** Deals the soak's actions in random order until the time is up, and prints the summary. */
@Command(
    name = "bench/soak/run",
    description = "Run five processes under random faults and changes, and check them.",
    mixinStandardHelpOptions = true,
    showDefaultValues = true)
@SuppressWarnings("NullAway.Init") // Picocli sets the fields.
public final class SoakBenchmark implements Callable<Integer> {
  /** Between these shares of the time, the first machine's process is never ended. */
  private static final double SPARED_FROM = 0.1;

  private static final double SPARED_UNTIL = 0.95;
  private static final int MOST_CLUSTERS = 20;

  @Parameters(hidden = true)
  private Path folder;

  @Option(names = "--minutes", description = "For how long new actions begin.")
  private double minutes = 60;

  @Option(names = "--seed", description = "The seed of the random choices.")
  private long seed = 1;

  @Option(
      names = "--timeout",
      paramLabel = "MILLIS",
      description = "The shortest timeout of the cluster.")
  private int timeoutMillis = 1_000;

  @Option(
      names = "--trouble",
      paramLabel = "SHARE",
      description = "The share of changes that a fault accompanies.")
  private double troubleShare = 0.4;

  @Option(
      names = "--only",
      split = ",",
      paramLabel = "ACTION",
      description = "Run only these actions, once each and in order.")
  private List<String> only = new ArrayList<>();

  @Option(
      names = "--skip",
      split = ",",
      paramLabel = "ACTION",
      description = "Leave these actions out.")
  private List<String> skipped = new ArrayList<>();

  @Option(
      names = "--plant",
      description =
          "Leave a program unfenced and make another forget its state, to see the checks fail.")
  private boolean planted;

  private final Set<String> fatalActions = new HashSet<>();
  private String action = "";

  public static void main(String[] args) throws IOException {
    SoakBenchmark benchmark = new SoakBenchmark();
    Thread main = Thread.currentThread();
    CompletableFuture<Integer> status = new CompletableFuture<>();
    // Ctrl-C or SIGTERM ends the run early, with its summary and its clean-up.
    Runtime.getRuntime()
        .addShutdownHook(
            new Thread(
                () -> {
                  if (!status.isDone()) {
                    main.interrupt();
                    status.completeOnTimeout(1, 30, TimeUnit.SECONDS).join();
                  }
                }));
    try {
      status.complete(new CommandLine(benchmark).execute(args));
    } finally {
      status.complete(1);
    }
    System.exit(status.join());
  }

  @Override
  public Integer call() throws IOException {
    SoakJournal journal = new SoakJournal(folder);
    ResourceSampler resources = new ResourceSampler(folder, journal);
    SoakChoices choices = new SoakChoices(seed, troubleShare);
    String release = ProductRelease.name();
    journal.say("release " + release + ", seed " + seed + "; the evidence is in " + folder);
    int clusters = 0;
    boolean ended = false;
    while (!ended && clusters < MOST_CLUSTERS) {
      SoakCluster cluster =
          new SoakCluster(
              folder.resolve(Integer.toString(++clusters)),
              folder.resolve("build"),
              journal,
              timeoutMillis,
              planted);
      try {
        cluster.create();
        play(cluster, journal, resources, choices);
        ended = true;
      } catch (IOException | RuntimeException e) {
        ended = Thread.interrupted() ? stopEarly(journal) : giveUp(journal, e);
      } finally {
        cluster.close();
      }
    }
    String growth = resources.judge();
    String summary =
        String.format(
            Locale.ROOT,
            "Release %s ran for %.0f minutes with the seed %d and timeouts from %d ms, on %d cores of %s with Java %s.%s%s\n%s\n%s",
            release,
            journal.seconds() / 60,
            seed,
            timeoutMillis,
            Runtime.getRuntime().availableProcessors(),
            PerformancePage.field(Path.of("/proc/cpuinfo"), "model name"),
            System.getProperty("java.version"),
            clusters > 1 ? " It took " + clusters + " clusters." : "",
            skipped.isEmpty() ? "" : " It left out " + String.join(", ", skipped) + ".",
            journal.summary(),
            growth);
    Files.writeString(folder.resolve("summary.md"), summary);
    System.out.println("\n" + summary + "\nThe evidence is in " + folder + ".");
    SoakCluster.delete(folder.resolve("build"));
    return journal.findings() == 0 ? 0 : 1;
  }

  private static boolean stopEarly(SoakJournal journal) {
    journal.say("stopped early");
    return true;
  }

  /** Notes the loss of a cluster, and returns whether the run ends with it. */
  private boolean giveUp(SoakJournal journal, Exception cause) {
    journal.fail(SoakCheck.RECOVERY, "the cluster is given up: " + cause);
    Stream.of(cause.getStackTrace()).forEach(frame -> journal.keep("soak", frame.toString()));
    if (!fatalActions.add(action) && !skipped.contains(action)) {
      skipped.add(action);
      journal.say(action + " has ended two clusters, and is left out from now on");
    }
    return journal.stepNumber() == 0 || !only.isEmpty() || shareOfTime(journal) >= SPARED_UNTIL;
  }

  private void play(
      SoakCluster cluster, SoakJournal journal, ResourceSampler resources, SoakChoices choices)
      throws IOException {
    SoakSteps steps = new SoakSteps(cluster, journal, resources);
    SoakFaults faults = new SoakFaults(cluster, steps, journal, choices);
    MachineChanges machines = new MachineChanges(cluster, steps, faults, journal, choices);
    Map<String, SoakCluster.Deed> actions =
        actions(faults, new WorkChanges(cluster, steps, faults, journal, choices), machines);
    if (journal.stepNumber() == 0
        && !(actions.keySet().containsAll(only) && actions.keySet().containsAll(skipped))) {
      throw new IOException("the actions are " + String.join(", ", actions.keySet()));
    }
    action = "first-start";
    machines.boot();
    Deque<String> round = new ArrayDeque<>(only);
    boolean closing = !only.isEmpty();
    while (!closing || !round.isEmpty() || (only.isEmpty() && shareOfTime(journal) < 1)) {
      double share = shareOfTime(journal);
      if (!closing && share >= SPARED_UNTIL) {
        closing = true;
        round = new ArrayDeque<>(List.of("restart", "stop"));
      } else if (round.isEmpty()) {
        List<String> next =
            choices.shuffled(
                Stream.concat(
                        actions.keySet().stream(), Stream.of("kill", "kill", "freeze", "partition"))
                    .toList());
        round.addAll(closing ? next.subList(0, 1) : next);
      }
      choices.spareFirstMachine(!closing && share >= SPARED_FROM);
      action = round.remove();
      if (!skipped.contains(action)
          && !(action.equals("stop") && choices.spares(SoakSystem.FIRST))) {
        Objects.requireNonNull(actions.get(action)).run();
      }
    }
  }

  private double shareOfTime(SoakJournal journal) {
    return journal.seconds() / 60 / minutes;
  }

  private static Map<String, SoakCluster.Deed> actions(
      SoakFaults faults, WorkChanges work, MachineChanges machines) {
    Map<String, SoakCluster.Deed> actions = new LinkedHashMap<>();
    actions.put("kill", faults::kill);
    actions.put("freeze", faults::freeze);
    actions.put("partition", faults::partition);
    actions.put("cut-link", faults::cutLink);
    actions.put("split", faults::split);
    actions.put("slow-disks", faults::slowDisks);
    actions.put("update", work::update);
    actions.put("bad-update", work::badUpdate);
    actions.put("rollback", work::rollBack);
    actions.put("replicas", work::scale);
    actions.put("drain", work::drain);
    actions.put("rebalance", work::rebalance);
    actions.put("deploy", work::deploy);
    actions.put("add-remove", machines::addAndRemove);
    actions.put("replace", machines::replace);
    actions.put("capacity", machines::capacity);
    actions.put("address", machines::address);
    actions.put("timing", machines::timing);
    actions.put("rotate-key", machines::rotateKey);
    actions.put("restart", machines::restartEach);
    actions.put("stop", machines::stopAndStart);
    return actions;
  }
}
