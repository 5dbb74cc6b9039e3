package retile.cli.offline;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertTrue;

import java.io.IOException;
import java.math.BigInteger;
import java.nio.file.Path;
import java.util.List;
import java.util.Set;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.MethodSource;
import retile.api.model.Instance;
import retile.api.model.Problem;

class ExportIT {
  private static final String MESH = "platform: {mesh: 2x2}\n";

  @TempDir Path folder;

  /** Cases on which GLPK takes seconds to minutes, mostly to refute what cannot fit. */
  private static final Set<String> SLOW =
      IntStream.of(
              76, 98, 172, 179, 180, 181, 182, 214, 220, 246, 247, 248, 249, 250, 251, 252, 277,
              278, 282, 286, 288, 289)
          .mapToObj(number -> "small-" + number)
          .collect(Collectors.toSet());

  static Stream<Case> cases() {
    int stride = Integer.getInteger("retile.export.stride", 4);
    List<Case> all = Case.of("small", "corners");
    return IntStream.range(0, all.size())
        .filter(line -> line % stride == 0)
        .mapToObj(all::get)
        .filter(known -> !SLOW.contains(known.id()));
  }

  @ParameterizedTest
  @MethodSource("cases")
  void glpksOptimumIsTheBestPlansValue(Case known) throws Exception {
    assertEquals(paperValue(known), optimum(known.json()));
  }

  @Test
  void namesStayText() throws Exception {
    String system =
        """
        platform: {tiles: ["a\\nEnd", "\\\\ b: >= é\\r"], links: [["a\\nEnd", "\\\\ b: >= é\\r"]]}
        applications: [{name: "x\\nMinimize", allocator: true, nodes: ["\\e[2J"]}]
        """;
    // beta = 2, so the one instance weighs 6, less a distance of 1.
    assertEquals(5, optimum(system));
    assertTrue(CommandRun.withInput(system, "export", "-").out().matches("[ -~\n]*"));
  }

  @Test
  void modelsWithNothingToPlaceAreStillReadable() throws Exception {
    assertEquals(0, optimum(MESH + "applications: []"));
    assertEquals(
        0,
        optimum(
            "platform: {tiles: [a, b]}\napplications: [{name: x, allocator: true, grid: 1x2}]"));
  }

  @Test
  void aRowDoesNotWrapAroundTheEndOfAMesh() throws Exception {
    String row = "applications: [{name: x, grid: 1x2, oriented: true, only: [1, 3]}]";
    assertEquals(0, optimum("platform: {mesh: 2x3}\n" + row));
    assertEquals(3, optimum("platform: {torus: 2x3}\n" + row));
  }

  @Test
  void saysWhereTheModelFallsShort() {
    CommandRun heavy =
        CommandRun.withInput(MESH + "applications: [{name: x, replicas: 60}]", "export", "-");
    assertTrue(heavy.err().contains("the weights outrun floating point"), heavy.err());
    assertTrue(heavy.out().contains("+ " + BigInteger.valueOf(61).shiftLeft(59) + " r_1"));

    CommandRun added =
        CommandRun.withInput(
            MESH + "applications: [{name: x, grid: 1x2, max-hops: 2}]", "export", "-");
    assertTrue(added.err().contains("has no place for max-hops"), added.err());

    CommandRun plain =
        CommandRun.withInput(
            MESH + "applications: [{name: x, replicas: 3, allocator: true}]", "export", "-");
    assertEquals("", plain.err());
  }

  @ParameterizedTest
  @CsvSource({"2x2, 900, outrun floating point", "100x100, 3, limit of"})
  void refusesWhatNoSolverCouldRead(String mesh, int replicas, String cause) {
    String system =
        "platform: {mesh: %s}\napplications: [{name: x, allocator: true, replicas: %d}]";
    CommandRun run = CommandRun.withInput(system.formatted(mesh, replicas), "export", "-");
    assertEquals(2, run.status());
    assertEquals("", run.out());
    assertTrue(run.err().contains(cause), run.err());
  }

  /** Equations 3 and 4 as the paper writes them, on the known best plan. */
  private static long paperValue(Case known) {
    Problem problem = known.problem();
    List<Instance> instances = problem.instances();
    long allocators = instances.stream().filter(each -> each.application().isAllocator()).count();
    long nodes = instances.stream().mapToInt(each -> each.application().nodes().size()).sum();
    long beta = allocators * problem.platform().tiles().size() * problem.platform().links().size();
    long value =
        -(beta + 1) * (Integer) known.best().get("moves") - (Integer) known.best().get("distance");
    long lower = 0;
    for (int rank = instances.size() - 1; rank >= 0; rank--) {
      long alpha = lower + (beta + 1) * nodes + beta + 1;
      value += known.dropped().contains(instances.get(rank).name()) ? 0 : alpha;
      lower += alpha;
    }
    return value;
  }

  private long optimum(String system) throws IOException, InterruptedException {
    return GlpkAnswer.of(system, folder).optimum();
  }
}
