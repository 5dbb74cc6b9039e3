package retile.cli.completion;

import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import picocli.CommandLine;
import picocli.CommandLine.Model.ArgSpec;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Model.OptionSpec;
import picocli.CommandLine.Model.PositionalParamSpec;

/** Writes a completion function for zsh. */
final class ZshScript {
  private static final String FUNCTION =
      """
      _retile() {
        local -a commands=(
      %s  )
        if ((CURRENT == 2)); then
          _describe command commands
          return
        fi
        shift words
        ((CURRENT--))
        case $words[1] in
      %s  esac
      }
      compdef _retile retile
      """;

  private ZshScript() {}

  static String of(CommandSpec root) {
    StringBuilder commands = new StringBuilder();
    StringBuilder cases = new StringBuilder();
    for (CommandLine line : root.subcommands().values()) {
      CommandSpec command = line.getCommandSpec();
      if (!command.usageMessage().hidden()) {
        String about = firstLine(command.usageMessage().description());
        commands.append("    ").append(quote(command.name() + ":" + about)).append('\n');
        String action = command.helpCommand() ? "_describe command commands" : arguments(command);
        cases.append("    %s) %s ;;\n".formatted(command.name(), action));
      }
    }
    return FUNCTION.formatted(commands, cases);
  }

  private static String arguments(CommandSpec command) {
    List<String> words = new ArrayList<>(List.of("_arguments :"));
    for (OptionSpec option : command.options()) {
      if (!option.hidden()) {
        String about = "[" + firstLine(option.description()).replace("]", "\\]") + "]";
        boolean bare = option.arity().max() == 0;
        words.add(quote(option.longestName() + (bare ? about : "=" + about + value(option))));
      }
    }
    for (PositionalParamSpec parameter : command.positionalParameters()) {
      words.add(quote((parameter.isMultiValue() ? "*" : "") + value(parameter)));
    }
    return String.join(" \\\n      ", words);
  }

  private static String value(ArgSpec argument) {
    Iterable<String> choices = argument.completionCandidates();
    String action = argument.auxiliaryTypes()[0] == Path.class ? "_files" : " ";
    return ":"
        + argument.paramLabel().replace(":", "\\:")
        + ":"
        + (choices == null ? action : "(" + String.join(" ", choices) + ")");
  }

  private static String firstLine(String[] lines) {
    return lines.length == 0 ? "" : lines[0];
  }

  private static String quote(String word) {
    return "'" + word.replace("'", "'\\''") + "'";
  }
}
