package retile.graph;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertThrows;
import static org.junit.jupiter.api.Assertions.assertTrue;

import java.util.List;
import java.util.Set;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import retile.api.model.Link;
import retile.api.model.Problem;
import retile.file.InputException;
import retile.file.SystemFile;
import retile.graph.ImportedGraph.ImportTarget;

/** An import, as a system file's reader sees it after the output is pasted. */
record ImportOutcome(List<String> names, List<Link> links, String notes) {
  static ImportOutcome of(String text) {
    return of(text.getBytes(UTF_8));
  }

  static ImportOutcome of(byte[] bytes) {
    ImportedGraph platform = ImportedGraph.parse("g", bytes, ImportTarget.PLATFORM);
    ImportedGraph application = ImportedGraph.parse("g", bytes, ImportTarget.APPLICATION);
    Problem system =
        SystemFile.parse(
                "system.yaml",
                "platform: " + platform.yaml() + "applications:\n  - " + application.yaml())
            .system()
            .problem();
    assertEquals(platform.fields().get("tiles"), system.platform().tiles());
    assertEquals(application.fields().get("nodes"), system.applications().get(0).nodes());
    assertEquals(
        application.fields().get("links"), List.copyOf(system.applications().get(0).links()));
    return new ImportOutcome(
        system.platform().tiles(),
        List.copyOf(system.platform().links()),
        String.join("\n", platform.notes()));
  }

  /** Requires an error, and returns its message. */
  static String error(String text) {
    return assertThrows(
            InputException.class,
            () -> ImportedGraph.parse("g", text.getBytes(UTF_8), ImportTarget.PLATFORM))
        .getMessage();
  }

  ImportOutcome named(String... expected) {
    assertEquals(List.of(expected), names);
    return this;
  }

  /** Takes links such as "a|b", in any order. */
  ImportOutcome linked(String... expected) {
    assertEquals(
        Stream.of(expected)
            .map(link -> link.split("\\|"))
            .map(ends -> new Link(ends[0], ends[1]))
            .collect(Collectors.toSet()),
        Set.copyOf(links));
    return this;
  }

  ImportOutcome noting(String words) {
    assertTrue(notes.contains(words), notes);
    return this;
  }

  void quiet() {
    assertEquals("", notes);
  }
}
