package retile.cli.offline;

import java.io.PrintWriter;
import java.nio.file.Path;
import java.util.Optional;
import java.util.concurrent.Callable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Option;
import picocli.CommandLine.ParameterException;
import picocli.CommandLine.Parameters;
import picocli.CommandLine.Spec;
import retile.cli.export.PaperModel;
import retile.file.InputException;
import retile.file.NameHints;
import retile.file.SystemFile;
import retile.file.Text;
import retile.render.text.ExitStatus;

/** {@code retile export}. */
@Command(
    name = "export",
    description = "Write the problem as an ILP, for GLPK and other solvers.",
    footer = {
      "  retile export system.yaml --format lp > model.lp",
      "  glpsol --lp model.lp -o answer.txt"
    })
@SuppressWarnings("NullAway.Init") // Picocli sets the fields.
public final class ExportCommand implements Callable<Integer> {
  @Spec private CommandSpec spec;

  @Parameters(paramLabel = "FILE", description = "A system file, or - for standard input.")
  private Path file;

  @Option(
      names = "--format",
      paramLabel = "FORMAT",
      defaultValue = "lp",
      description = "lp, the CPLEX LP format.")
  private String format;

  @Override
  public Integer call() {
    if (!format.equalsIgnoreCase("lp")) {
      throw new ParameterException(
          spec.commandLine(), "--format must be lp, not " + NameHints.quote(format));
    }
    PrintWriter err = spec.commandLine().getErr();
    PaperModel model = new PaperModel(SystemFile.readProblem(file, err::println));
    Optional<String> obstacle = model.obstacle();
    if (obstacle.isPresent()) {
      throw new InputException(file + ": cannot export: " + obstacle.get());
    }
    model.caveats().forEach(caveat -> err.println(Text.printable(file + ": warning: " + caveat)));
    model.write(spec.commandLine().getOut());
    return ExitStatus.DONE;
  }
}
