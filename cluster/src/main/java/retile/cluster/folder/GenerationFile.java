package retile.cluster.folder;

import java.nio.file.Path;
import java.util.List;
import retile.file.Fields;
import retile.file.FlowYaml;
import retile.file.InputException;

/**
 * A cluster's {@code generation.yaml}, which exists once planning has been restarted.
 *
 * @param cluster the cluster's id
 * @param number 2 after the first restart
 * @param id drawn at random; the generation's key is derived from it and the key before
 * @param keyCheck tells the generation's key from any other, without giving it away
 * @param absent the tiles that have no vote on the generation's first plan
 * @param system the text of a system file with the applications, drains and plan carried over
 */
public record GenerationFile(
    String cluster, int number, String id, String keyCheck, List<String> absent, String system) {
  private static final int VERSION = 1;

  /** Copies the list. */
  public GenerationFile {
    absent = List.copyOf(absent);
  }

  /** Reads the file, or throws {@link InputException}. */
  public static GenerationFile read(Path path) {
    Fields file =
        ClusterFile.versioned(
            path,
            VERSION,
            List.of("version", "cluster", "generation", "id", "key-check", "absent", "system"));
    file.required("generation");
    return new GenerationFile(
        file.word("cluster", "text"),
        file.count("generation", 0, Integer.MAX_VALUE),
        file.word("id", "text"),
        file.word("key-check", "text"),
        file.items("absent").stream().map(tile -> tile.name("a tile")).toList(),
        file.required("system").text("system", "the text of a system file"));
  }

  /** Returns the file's text. */
  public String toYaml() {
    return String.join(
        "\n",
        "# Written by retile restart-planning. Do not edit.",
        "version: " + VERSION,
        "cluster: \"" + cluster + "\"",
        "generation: " + number,
        "id: \"" + id + "\"",
        "key-check: \"" + keyCheck + "\"",
        "absent: " + FlowYaml.of(absent),
        "system: |",
        system.indent(2));
  }
}
