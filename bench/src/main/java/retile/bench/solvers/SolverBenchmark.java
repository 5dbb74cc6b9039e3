package retile.bench.solvers;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.function.IntFunction;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import retile.allocation.PlanAllocation;
import retile.allocation.kit.IrregularGraphs;
import retile.api.allocation.Result;
import retile.api.allocation.Score;
import retile.api.model.Plan;
import retile.api.model.Platform;
import retile.api.model.Problem;
import retile.api.solver.Budget;
import retile.api.solver.Solver;
import retile.bench.solvers.Contender.SolveTiming;
import retile.solver.choco.ChocoSolver;
import retile.solver.ojalgo.OjalgoSolver;
import retile.solver.search.SearchSolver;

/** Times every contender on the same problems, in one warm JVM, one solve at a time. */
public final class SolverBenchmark {
  private static final String SEARCH = "`search`";
  private static final String CHOCO = "`choco`";
  private static final String OJALGO = "`ojalgo`";
  private static final String CP_SAT = "CP-SAT";
  private static final String GLPK = "GLPK";
  private static final List<String> ALL = List.of(SEARCH, CHOCO, OJALGO, CP_SAT, GLPK);
  private static final List<String> WITHOUT_GLPK = ALL.subList(0, 4);
  private static final List<String> SEARCH_ALONE = ALL.subList(0, 1);

  private static final Duration WARM_UP = Duration.ofSeconds(6);
  private static final Duration TIME_PER_CASE = Duration.ofMillis(60);
  private static final int PAPER_CASES = 60;
  private static final int PATTERNS = 10;

  /** A contender with several settings gets its best on each case. */
  private final Map<String, List<Contender>> contenders =
      Map.of(
          SEARCH, List.of(own(new SearchSolver())),
          CHOCO, List.of(own(new ChocoSolver())),
          OJALGO, List.of(own(new OjalgoSolver())),
          CP_SAT, List.of(new CpSatContender(false), new CpSatContender(true)),
          GLPK, List.of(new GlpkContender(Path.of("bench", "solvers", "target"))));

  private final SolverTables tables = new SolverTables(ALL);

  private SolverBenchmark() {}

  /** Runs from the project's root. */
  public static void main(String[] arguments) throws IOException {
    System.out.print(new SolverBenchmark().run());
  }

  private String run() throws IOException {
    List<Problem> paper = CaseFiles.read("small").subList(0, PAPER_CASES);
    List<Problem> scale = CaseFiles.read("scale");
    List<Problem> large = CaseFiles.read("large");
    List<Problem> warmUp = Stream.concat(paper.stream(), sized(scale, 6, 6).stream()).toList();
    WITHOUT_GLPK.forEach(name -> warm(name, warmUp));
    warm(SEARCH, Stream.concat(scale.stream(), large.stream()).toList());

    row("The paper's platform, 4x4", paper, ALL, 10);
    Map<String, List<SolveTiming>> allScale = new HashMap<>();
    for (Map<String, List<SolveTiming>> part :
        List.of(
            row("Crowded repairs, 6x6", sized(scale, 6, 6), WITHOUT_GLPK, 10),
            row("Crowded repairs, 8x8", sized(scale, 8, 8), WITHOUT_GLPK, 10),
            row("Crowded repairs, 12x12 and 16x16", sized(scale, 12, 16), WITHOUT_GLPK, 5))) {
      part.forEach(
          (name, timings) ->
              allScale.computeIfAbsent(name, _name -> new ArrayList<>()).addAll(timings));
    }
    tables.addRow("All crowded repairs", allScale);
    row("Repairs, 16x16", sized(large, 16, 16), WITHOUT_GLPK, 3);
    row("Repairs, 32x32", sized(large, 32, 32), WITHOUT_GLPK, 3);
    List<Problem> firstPlans =
        large.stream().map(problem -> problem.withPrevious(Plan.EMPTY)).toList();
    row("First plans, 16x16", sized(firstPlans, 16, 16), SEARCH_ALONE, 3);
    row("First plans, 32x32", sized(firstPlans, 32, 32), SEARCH_ALONE, 3);

    IntFunction<Platform> random = seed -> IrregularGraphs.random(seed, 300, 3 + seed % 6);
    IntFunction<Platform> clustered = seed -> IrregularGraphs.clustered(seed, 300, 7);
    row("Pattern, random graph", patterns(random, 1, 0), SEARCH_ALONE, 2);
    row("Pattern with added links, random graph", patterns(random, 1, 8), SEARCH_ALONE, 2);
    row("Pattern, clustered graph", patterns(clustered, 1, 0), SEARCH_ALONE, 2);
    row("Thinned pattern, clustered graph", patterns(clustered, 0.5, 0), SEARCH_ALONE, 2);
    tables.addRow(
        "The same, until it is first placed",
        Map.of(
            SEARCH_ALONE.get(0),
            patterns(clustered, 0.5, 0).stream()
                .map(each -> median(SolverBenchmark::untilPlaced, each, Duration.ofSeconds(2)))
                .toList()));
    return tables.publish(machine());
  }

  private Map<String, List<SolveTiming>> row(
      String title, List<Problem> problems, List<String> names, int limitSeconds) {
    System.err.println(title);
    Duration limit = Duration.ofSeconds(limitSeconds);
    Map<String, List<SolveTiming>> timings = new HashMap<>();
    for (Problem problem : problems) {
      Set<Score> provenScores = new HashSet<>();
      for (String name : names) {
        SolveTiming best =
            contenders.get(name).stream()
                .map(contender -> median(contender, problem, limit))
                .min(
                    Comparator.comparing((SolveTiming timing) -> !timing.proven())
                        .thenComparingDouble(SolveTiming::millis))
                .orElseThrow();
        timings.computeIfAbsent(name, _name -> new ArrayList<>()).add(best);
        best.score().filter(_score -> best.proven()).ifPresent(provenScores::add);
      }
      if (provenScores.size() > 1) {
        throw new IllegalStateException(title + ": the optima differ: " + provenScores);
      }
    }
    tables.addRow(title, timings);
    return timings;
  }

  private static SolveTiming median(Contender contender, Problem problem, Duration limit) {
    List<SolveTiming> timings = new ArrayList<>();
    for (Budget budget = Budget.of(TIME_PER_CASE); timings.isEmpty() || !budget.isSpent(); ) {
      timings.add(contender.solve(problem, limit));
    }
    timings.sort(Comparator.comparingDouble(SolveTiming::millis));
    return timings.get((timings.size() - 1) / 2);
  }

  private void warm(String name, List<Problem> problems) {
    Budget budget = Budget.of(WARM_UP);
    for (int i = 0; !budget.isSpent(); i++) {
      for (Contender contender : contenders.get(name)) {
        contender.solve(problems.get(i % problems.size()), Duration.ofSeconds(1));
      }
    }
  }

  private static Contender own(Solver solver) {
    return (problem, limit) -> {
      Result result = new PlanAllocation().solve(problem, solver, Budget.of(limit));
      return new SolveTiming(result.millis(), result.optimal(), Optional.of(result.score()));
    };
  }

  private static SolveTiming untilPlaced(Problem problem, Duration limit) {
    AtomicBoolean placed = new AtomicBoolean();
    Result result =
        new PlanAllocation()
            .solve(
                problem,
                new SearchSolver(),
                Budget.of(limit, placed::get),
                shown -> placed.set(shown.score().dropped().isEmpty()));
    return new SolveTiming(result.millis(), placed.get(), Optional.empty());
  }

  private static List<Problem> sized(List<Problem> problems, int leastSide, int mostSide) {
    return problems.stream()
        .filter(
            problem -> {
              int side = problem.platform().grid().orElseThrow().rows();
              return side >= leastSide && side <= mostSide;
            })
        .toList();
  }

  private static List<Problem> patterns(
      IntFunction<Platform> platform, double keptShare, int extraLinks) {
    return IntStream.range(0, PATTERNS)
        .mapToObj(
            seed -> IrregularGraphs.cutFrom(platform.apply(seed), seed, 60, keptShare, extraLinks))
        .toList();
  }

  private static String machine() throws IOException {
    Path cpuInfo = Path.of("/proc/cpuinfo");
    String processor =
        (Files.exists(cpuInfo) ? Files.readAllLines(cpuInfo) : List.<String>of())
            .stream()
                .filter(line -> line.startsWith("model name"))
                .map(line -> line.substring(line.indexOf(':') + 1).strip())
                .findFirst()
                .orElse(System.getProperty("os.arch"));
    return "%s, %d cores, Java %s"
        .formatted(
            processor,
            Runtime.getRuntime().availableProcessors(),
            System.getProperty("java.version"));
  }
}
