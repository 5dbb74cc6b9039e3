package retile.cli.offline;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertInstanceOf;
import static org.junit.jupiter.api.Assertions.assertTrue;
import static org.junit.jupiter.api.Assumptions.assumeTrue;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.IntStream;
import retile.allocation.PlanAllocation;
import retile.api.allocation.Score;
import retile.api.allocation.Verdict;
import retile.api.model.Instance;
import retile.api.model.Plan;
import retile.api.model.Problem;
import retile.file.SystemFile;

/** GLPK's proven optimum of an exported model, and its report of the variables. */
record GlpkAnswer(long optimum, String report) {
  private static final Pattern PLACED = Pattern.compile("(?m)^ *\\d+ x_(\\d+)_(\\d+) +\\* +1 ");

  /** Reads the plan from the variables x. */
  private Plan plan(Problem problem) {
    Map<Integer, String> tileOfNode = new HashMap<>();
    PLACED
        .matcher(report)
        .results()
        .forEach(
            x ->
                tileOfNode.put(
                    Integer.parseInt(x.group(2)),
                    problem.platform().tiles().get(Integer.parseInt(x.group(1)) - 1)));
    Map<String, List<String>> placement = new LinkedHashMap<>();
    int first = 1;
    for (Instance instance : problem.instances()) {
      int end = first + instance.application().nodes().size();
      if (tileOfNode.containsKey(first)) {
        placement.put(
            instance.name(), IntStream.range(first, end).mapToObj(tileOfNode::get).toList());
      }
      first = end;
    }
    return new Plan(placement);
  }

  static GlpkAnswer of(String system, Path folder) throws IOException, InterruptedException {
    CommandRun export = CommandRun.withInput(system, "export", "-", "--format", "lp");
    assertEquals(0, export.status(), export.err());
    Path model = Files.writeString(folder.resolve("model.lp"), export.out());
    Path answer = folder.resolve("answer.txt");
    Path report = folder.resolve("report.txt");
    Path log = folder.resolve("log.txt");
    Process glpk;
    try {
      glpk =
          new ProcessBuilder(
                  "glpsol",
                  "--lp",
                  model.toString(),
                  "--tmlim",
                  "60",
                  "-w",
                  answer.toString(),
                  "-o",
                  report.toString())
              .redirectErrorStream(true)
              .redirectOutput(log.toFile())
              .start();
    } catch (IOException e) {
      assumeTrue("true".equals(System.getenv("CI")), "glpsol is not installed");
      throw e;
    }
    assertEquals(0, glpk.waitFor(), Files.readString(log));
    Matcher optimal =
        Pattern.compile("(?m)^s mip \\d+ \\d+ o (\\S+)").matcher(Files.readString(answer));
    assertTrue(optimal.find(), Files.readString(log));
    return new GlpkAnswer(
        Math.round(Double.parseDouble(optimal.group(1))), Files.readString(report));
  }

  /** Returns the checker's score of the plan that GLPK finds, which must be valid. */
  static Score scoreOf(String system, Path folder) throws IOException, InterruptedException {
    Problem problem = SystemFile.parse("system.yaml", system).system().problem();
    Verdict verdict = new PlanAllocation().check(problem, of(system, folder).plan(problem));
    return assertInstanceOf(Verdict.Valid.class, verdict, verdict + " in " + system).score();
  }
}
