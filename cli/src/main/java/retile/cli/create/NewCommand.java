package retile.cli.create;

import java.io.File;
import java.io.IOException;
import java.io.PrintWriter;
import java.net.URISyntaxException;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.HexFormat;
import java.util.List;
import java.util.concurrent.Callable;
import java.util.stream.Stream;
import picocli.CommandLine.Command;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Option;
import picocli.CommandLine.ParameterException;
import picocli.CommandLine.Parameters;
import picocli.CommandLine.Spec;
import retile.api.node.Node;
import retile.file.Text;
import retile.launch.LaunchProperty;
import retile.render.text.ExitStatus;

/** {@code retile new}: writes a small working project, and says what to type next. */
@Command(
    name = "new",
    description = {
      "Write a small project to start from: three machines, and a counter in Python.",
      "DIR is made if it is missing. No file is ever overwritten."
    },
    footerHeading = "%nExamples:%n",
    footer = {
      "  retile new hello           a Python program",
      "  retile new hello --java    a Maven project with a component"
    })
@SuppressWarnings("NullAway.Init") // Picocli sets the fields.
public final class NewCommand implements Callable<Integer> {
  @Parameters(paramLabel = "DIR", description = "The project's folder.")
  private Path folder;

  @Option(names = "--java", description = "Write a Maven project with a Java component instead.")
  private boolean inJava;

  @Spec private CommandSpec spec;

  @Override
  public Integer call() throws IOException, URISyntaxException {
    if (folder.toString().isEmpty()) {
      throw new ParameterException(spec.commandLine(), "DIR is empty; write . for this folder");
    }
    List<ProjectFile> files = inJava ? ProjectTemplates.java(apiJar()) : ProjectTemplates.python();
    List<ProjectFile> written = new ProjectWriter(folder).write(files);

    PrintWriter out = spec.commandLine().getOut();
    out.println("Wrote " + Text.printable(folder.toString()) + ":");
    out.print(
        Text.table(
            "  ",
            files.stream()
                .map(
                    file ->
                        List.of(
                            file.name(),
                            written.contains(file) ? file.purpose() : "(yours is kept)"))
                .toList()));
    out.println("\nNext, run it, and type \"crash counter\" in the demo's shell:");
    if (inJava) {
      out.println("  mvn -q -f " + shellWord(folder.resolve("pom.xml")) + " package");
    }
    out.println(
        "  "
            + command()
            + " demo "
            + shellWord(folder.resolve("system.yaml"))
            + (inJava ? " --deploy " + shellWord(folder.resolve("target/counter.jar")) : ""));
    return ExitStatus.DONE;
  }

  /** The jar that this command runs with, in the package and in a checkout alike. */
  private static byte[] apiJar() throws IOException, URISyntaxException {
    return Files.readAllBytes(
        Path.of(Node.class.getProtectionDomain().getCodeSource().getLocation().toURI()));
  }

  /** Returns the command as its user types it: in a checkout, it is seldom on the PATH. */
  private static String command() {
    Path script = Path.of(LaunchProperty.SCRIPT.text().orElse("retile"));
    boolean onPath =
        Stream.of(System.getenv().getOrDefault("PATH", "").split(File.pathSeparator))
            .anyMatch(entry -> Path.of(entry, "retile").equals(script));
    return onPath ? "retile" : shellWord(script);
  }

  /** Spells a path so that a shell reads it back as one word, and no command as an option. */
  private static String shellWord(Path path) {
    String word = path.toString().startsWith("-") ? "./" + path : path.toString();
    if (word.matches("[\\p{L}\\p{N}_./-]+")) {
      return word;
    }
    if (Text.printable(word).equals(word)) {
      return "'" + word.replace("'", "'\\''") + "'";
    }
    return "$'"
        + HexFormat.of().withPrefix("\\x").formatHex(word.getBytes(StandardCharsets.UTF_8))
        + "'";
  }
}
