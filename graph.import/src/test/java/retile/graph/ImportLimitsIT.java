package retile.graph;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertTrue;

import java.util.function.IntFunction;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import retile.file.SystemFile;
import retile.graph.ImportedGraph.ImportTarget;

class ImportLimitsIT {

  @Test
  void theMostLinksThatAreAcceptedGoIntoASystemFile() {
    String text = "graph { {" + ids("a", 257) + "} -- {" + ids("b", 258) + "} }";
    String yaml = ImportedGraph.parse("g", text.getBytes(UTF_8), ImportTarget.PLATFORM).yaml();
    assertEquals(
        257 * 258,
        SystemFile.parse("s", "platform: " + yaml + "applications: [{name: a}]")
            .system()
            .problem()
            .platform()
            .links()
            .size());
    refused("graph { {" + ids("a", 258) + "} -- {" + ids("b", 258) + "} }", "too many links");
  }

  @Test
  void largeInputIsRefused() {
    refused("graph { a -- b }" + " ".repeat(4 << 20), "limit of 4 MiB");
    refused("graph {" + ids("a", 16_385) + "}", "limit of 16384 tiles");
    refused("graph {" + ids("a", 65_537) + "}", "limit of 65536 vertices");
    refused("graph {" + "a ".repeat(2_000_000) + "}", "limit of 200000 values");
    refused("graph [" + "a 1 ".repeat(200_001) + "]", "limit of 200000 values");
    refused("<graphml>" + "<a/>".repeat(200_001), "limit of 200000 values");
  }

  @Test
  void aShortFileThatStandsForTooMuchIsRefused() {
    refused(
        "graph { {" + ids("a", 8_000) + "} -- {" + ids("b", 8_000) + "} }",
        "limit of 262144 edges");
    refused(
        "<graphml><graph><hyperedge>"
            + "<endpoint node='a'/>".repeat(20_000)
            + "</hyperedge></graph></graphml>",
        "limit of 262144 edges");
    refused(
        "digraph { t___a [label=\"/a\", shape=box] {"
            + ids("n___a", 8_000)
            + "} -> t___a -> {"
            + ids("n___b", 8_000)
            + "} }",
        "pairs of nodes");
    String name = "x".repeat(250);
    refused(
        "graph { {" + ids("a" + name, 100) + "} -- {" + ids("b" + name, 100) + "} }",
        "past its limit of 4 MiB");
  }

  @Test
  void aHugeDefaultLabelIsNotCopiedForEachVertex() {
    String text =
        "graph { node [label=\"" + "\\N".repeat(1_000_000) + "\"] " + ids("a", 5_000) + "}";
    assertEquals("a4999", ImportOutcome.of(text).names().get(4_999));
  }

  private static void refused(String text, String words) {
    String message = ImportOutcome.error(text);
    assertTrue(message.contains(words), message);
  }

  private static String ids(String prefix, int count) {
    return each(count, at -> prefix + at);
  }

  private static String each(int count, IntFunction<String> text) {
    return IntStream.range(0, count).mapToObj(text).collect(Collectors.joining("\n"));
  }
}
