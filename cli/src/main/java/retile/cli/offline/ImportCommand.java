package retile.cli.offline;

import java.nio.file.Path;
import java.util.concurrent.Callable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;
import picocli.CommandLine.Spec;
import retile.file.Text;
import retile.graph.ImportedGraph;
import retile.graph.ImportedGraph.ImportTarget;
import retile.render.text.ExitStatus;
import retile.render.text.JsonOutput;

/** {@code retile import}. */
@Command(
    name = "import",
    description = "Turn a GraphML, GML or DOT file into a platform or an application.",
    footer = {
      "  retile import network.graphml --as platform",
      "  retile import rosgraph.dot --as application --json",
      "  echo \"platform: $(retile import network.gml --as platform)\" > system.yaml"
    })
@SuppressWarnings("NullAway.Init") // Picocli sets the fields.
public final class ImportCommand implements Callable<Integer> {
  @Spec private CommandSpec spec;

  @Parameters(paramLabel = "FILE", description = "A graph file, or - for standard input.")
  private Path file;

  @Option(
      names = "--as",
      paramLabel = "PART",
      required = true,
      description = "platform or application: the part of a system file to print.")
  private ImportTarget target;

  @Option(names = "--json", description = "Print JSON instead of YAML.")
  private boolean json;

  @Override
  public Integer call() {
    ImportedGraph graph = ImportedGraph.read(file, target);
    graph.notes().forEach(spec.commandLine().getErr()::println);
    spec.commandLine()
        .getOut()
        .print(json ? Text.printable(JsonOutput.of(graph.fields())) + "\n" : graph.yaml());
    return ExitStatus.DONE;
  }
}
