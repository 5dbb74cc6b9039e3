package retile.bench.solvers;

import java.io.IOException;
import java.time.Duration;
import java.util.List;
import java.util.function.IntFunction;
import java.util.stream.IntStream;
import retile.allocation.PlanAllocation;
import retile.allocation.kit.IrregularGraphs;
import retile.allocation.kit.Workloads;
import retile.api.model.Plan;
import retile.api.model.Platform;
import retile.api.model.Problem;

/** The problems of one row of the tables. */
enum ProblemSet {
  PAPER("The paper's platform, 4x4", 10),
  CROWDED_6("Crowded repairs, 6x6", 10),
  CROWDED_8("Crowded repairs, 8x8", 10),
  CROWDED_12_AND_16("Crowded repairs, 12x12 and 16x16", 5),
  REPAIRS_16("Repairs, 16x16", 3),
  REPAIRS_32("Repairs, 32x32", 3),
  FLEETS("Fleets of 3 to 12 machines", 1),
  GENERATED_FLEETS("Generated fleets", 1),
  FIRST_PLANS_100("First plans, 100 machines", 1),
  REPAIRS_100("Repairs, 100 machines", 1),
  EVICTIONS_100("Repairs with evictions, 100 machines", 1),
  WORN("Repairs, worn meshes", 1),
  FIRST_PLANS_16("First plans, 16x16", 3),
  FIRST_PLANS_32("First plans, 32x32", 3),
  RANDOM_PATTERN("Pattern, random graph", 2),
  DENSER_PATTERN("Pattern with added links, random graph", 2),
  CLUSTERED_PATTERN("Pattern, clustered graph", 2),
  THINNED_PATTERN("Thinned pattern, clustered graph", 2);

  private static final int PAPER_CASES = 60;
  private static final int PATTERNS = 10;
  private static final int WARM_UP_MESHES = 60;
  private static final int FLEETS_TIMED = 300;
  private static final int LARGE_FLEETS = 10;

  private final String title;
  private final int limitSeconds;

  ProblemSet(String title, int limitSeconds) {
    this.title = title;
    this.limitSeconds = limitSeconds;
  }

  String title() {
    return title;
  }

  Duration limit() {
    return Duration.ofSeconds(limitSeconds);
  }

  /** Returns the problems to time. */
  List<Problem> timed() throws IOException {
    return switch (this) {
      case PAPER -> CaseFiles.read("small").subList(0, PAPER_CASES);
      case CROWDED_6 -> meshes("scale", 6, 6);
      case CROWDED_8 -> meshes("scale", 8, 8);
      case CROWDED_12_AND_16 -> meshes("scale", 12, 16);
      case REPAIRS_16 -> meshes("large", 16, 16);
      case REPAIRS_32 -> meshes("large", 32, 32);
      case WORN -> CaseFiles.read("worn");
      case FLEETS -> CaseFiles.read("fleets");
      case GENERATED_FLEETS -> seeded(0, FLEETS_TIMED, ProblemSet::smallFleet);
      case FIRST_PLANS_100 -> seeded(0, 3, Fleets::large);
      case REPAIRS_100 -> seeded(0, LARGE_FLEETS, seed -> afterFault(seed, Fleets.large(seed)));
      case EVICTIONS_100 -> seeded(0, LARGE_FLEETS, Fleets::withEvictions);
      case FIRST_PLANS_16 -> withoutPrevious(meshes("large", 16, 16));
      case FIRST_PLANS_32 -> withoutPrevious(meshes("large", 32, 32));
      case RANDOM_PATTERN -> patterns(0, ProblemSet::randomGraph, 1, 0);
      case DENSER_PATTERN -> patterns(0, ProblemSet::randomGraph, 1, 8);
      case CLUSTERED_PATTERN -> patterns(0, ProblemSet::clusteredGraph, 1, 0);
      case THINNED_PATTERN -> patterns(0, ProblemSet::clusteredGraph, 0.5, 0);
    };
  }

  /** Returns other problems of this kind to warm up on; none if another set's serve as well. */
  List<Problem> warmUp() throws IOException {
    return switch (this) {
      case PAPER -> CaseFiles.read("small").stream().skip(PAPER_CASES).toList();
      case CROWDED_6 -> generatedMeshes();
      case FLEETS -> seeded(FLEETS_TIMED, 10 * FLEETS_TIMED, ProblemSet::smallFleet);
      case EVICTIONS_100 -> seeded(LARGE_FLEETS, 4 * LARGE_FLEETS, Fleets::withEvictions);
      case THINNED_PATTERN -> patterns(PATTERNS, ProblemSet::clusteredGraph, 0.8, 0);
      default -> List.of();
    };
  }

  private static List<Problem> meshes(String file, int leastSide, int mostSide) throws IOException {
    return CaseFiles.read(file).stream()
        .filter(
            problem -> {
              int side = problem.platform().grid().orElseThrow().rows();
              return side >= leastSide && side <= mostSide;
            })
        .toList();
  }

  private static List<Problem> withoutPrevious(List<Problem> problems) {
    return problems.stream().map(problem -> problem.withPrevious(Plan.EMPTY)).toList();
  }

  /** Returns repairs of meshes from 6x6 to 10x10 that are 60 to 80% full. */
  private static List<Problem> generatedMeshes() {
    return seeded(
        0,
        WARM_UP_MESHES,
        seed -> {
          return afterFault(seed, Workloads.crowded(seed, 6 + seed % 5, 0.6 + 0.1 * (seed % 3)));
        });
  }

  /** Two of three fleets are repairs. */
  private static Problem smallFleet(int seed) {
    return seed % 3 == 0 ? Fleets.small(seed) : afterFault(seed, Fleets.small(seed));
  }

  private static Problem afterFault(int seed, Problem first) {
    return Workloads.afterFault(seed, first, new PlanAllocation().fallback(first).plan());
  }

  private static List<Problem> seeded(int firstSeed, int count, IntFunction<Problem> problem) {
    return IntStream.range(firstSeed, firstSeed + count).mapToObj(problem).toList();
  }

  private static List<Problem> patterns(
      int firstSeed, IntFunction<Platform> platform, double keptShare, int extraLinks) {
    return seeded(
        firstSeed,
        PATTERNS,
        seed -> IrregularGraphs.cutFrom(platform.apply(seed), seed, 60, keptShare, extraLinks));
  }

  private static Platform randomGraph(int seed) {
    return IrregularGraphs.random(seed, 300, 3 + seed % 6);
  }

  private static Platform clusteredGraph(int seed) {
    return IrregularGraphs.clustered(seed, 300, 7);
  }
}
