package retile.cli.offline;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertTrue;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;
import retile.cli.CommandResult;

class ImportCommandTest {
  @TempDir Path folder;

  @ParameterizedTest
  @ValueSource(strings = {"--json", "--"})
  void bothPartsGoIntoASystemFileThatSolves(String form) throws IOException {
    Path graph =
        Files.writeString(folder.resolve("pair.xml"), "digraph { \"a: 1\" -> no -> \"a: 1\" }");
    CommandResult platform = CommandResult.of("import", "--as", "platform", form, graph);
    assertEquals(
        List.of(graph + ":1: merged 2 edges between \"a: 1\" and \"no\" into one link"),
        platform.err().lines().toList());
    String application = CommandResult.of("import", "--as", "application", form, graph).done();
    Path system =
        Files.writeString(
            folder.resolve("system.yaml"),
            "platform: " + platform.done() + "applications:\n- " + application);
    String plan = CommandResult.of("solve", system, "--json").done();
    assertTrue(plan.contains("{\"pair\":[\"a: 1\",\"no\"]}"), plan);
  }

  @Test
  void jsonIsOneLine() throws IOException {
    Path graph = Files.writeString(folder.resolve("g.dot"), "graph { 1 -- 2 }");
    assertEquals(
        "{\"tiles\":[\"1\",\"2\"],\"links\":[[\"1\",\"2\"]]}\n",
        CommandResult.of("import", graph, "--as", "platform", "--json").done());
  }

  @Test
  void badInputAndUsageEndWithStatusTwo() throws IOException {
    Path graph = Files.writeString(folder.resolve("g.dot"), "grph { a }");
    CommandResult.of("import", graph, "--as", "platform").fails(2, "g.dot:1: not valid DOT");
    CommandResult.of("import", folder.resolve("none"), "--as", "platform").fails(2, "no such file");
    CommandResult.of("import", graph).fails(2, "--as");
    CommandResult.of("import", graph, "--as", "tile").fails(2, "'tile'");
  }
}
