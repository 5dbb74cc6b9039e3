package retile.cli.completion;

import java.util.Locale;
import java.util.concurrent.Callable;
import picocli.AutoComplete;
import picocli.CommandLine;
import picocli.CommandLine.Command;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Parameters;
import picocli.CommandLine.Spec;
import retile.render.text.ExitStatus;

/** {@code retile completion}. It needs every other command in its command line. */
@Command(
    name = "completion",
    description = "Print the script that completes commands and options on Tab.",
    footer = {
      "  eval \"$(retile completion bash)\"    in ~/.bashrc",
      "  eval \"$(retile completion zsh)\"     in ~/.zshrc, after compinit"
    })
@SuppressWarnings("NullAway.Init") // Picocli sets the fields.
public final class CompletionCommand implements Callable<Integer> {
  private enum Kind {
    BASH,
    ZSH;

    @Override
    public String toString() {
      return name().toLowerCase(Locale.ROOT);
    }
  }

  @Spec private CommandSpec spec;

  @Parameters(
      paramLabel = "SHELL",
      arity = "0..1",
      defaultValue = "bash",
      description = "bash (the default) or zsh.")
  private Kind shell;

  @Override
  public Integer call() {
    CommandLine root = spec.root().commandLine();
    // Picocli's script offers file names in zsh only through an emulation of bash, which fails.
    String script =
        shell == Kind.ZSH ? ZshScript.of(spec.root()) : AutoComplete.bash("retile", root);
    spec.commandLine().getOut().print(script);
    return ExitStatus.DONE;
  }
}
