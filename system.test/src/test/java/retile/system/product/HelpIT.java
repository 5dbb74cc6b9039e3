package retile.system.product;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertFalse;
import static org.junit.jupiter.api.Assertions.assertTrue;

import java.io.IOException;
import java.io.PrintWriter;
import java.io.StringWriter;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.regex.Pattern;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.condition.DisabledOnOs;
import org.junit.jupiter.api.condition.OS;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.MethodSource;
import retile.cli.Main;

class HelpIT {
  private static final Pattern OPTION = Pattern.compile("(?<= )--[a-z-]+");

  @TempDir Path folder;

  static List<String> commands() {
    String list = retile("--help").split("Commands:\n")[1].split("\n\n")[0];
    return Pattern.compile("(?m)^  (\\w\\S*)")
        .matcher(list)
        .results()
        .map(name -> name.group(1))
        .filter(name -> !name.equals("help"))
        .toList();
  }

  @ParameterizedTest
  @MethodSource("commands")
  void eachCommandHasExamplesOfItsOwnOptionsAndIsInTheManual(String command) throws IOException {
    String[] parts = retile(command, "--help").split("Examples:\n");
    List<String> examples =
        parts[1].lines().filter(line -> line.contains("retile " + command)).toList();
    assertFalse(examples.isEmpty());
    assertFalse(parts[1].contains("the options of one command"), "it inherits retile's examples");
    for (String example : examples) {
      String words = example.substring(example.indexOf("retile " + command)).split("  |\\|")[0];
      OPTION
          .matcher(words)
          .results()
          .forEach(option -> assertTrue(parts[0].contains(option.group()), example));
    }
    String page = Files.readString(Path.of("../docs/commands.md"));
    assertTrue(page.matches("(?s).*`" + command + "[` ].*"), "docs/commands.md lacks " + command);
  }

  @Test
  void theVersionComesFromTheBuild() {
    assertTrue(retile("--version").matches("retile \\d+\\.\\d+\\.\\d+\\S*\n"));
  }

  @ParameterizedTest
  @DisabledOnOs(
      value = {OS.WINDOWS, OS.MAC},
      disabledReason = "needs bash 4")
  @CsvSource({
    "anal, analyze",
    "solve --ti, --time-limit",
    "solve --solver oj, ojalgo",
    "check sy, system.yaml",
    "completion z, zsh"
  })
  void bashCompletes(String typed, String word) throws Exception {
    String script =
        """
        set +e
        eval "$(<script)"
        COMP_LINE="retile $1"
        COMP_WORDS=($COMP_LINE)
        COMP_CWORD=$((${#COMP_WORDS[@]} - 1))
        "$(complete -p retile | sed -E 's/.*-F ([^ ]+).*/\\1/')"
        echo "${COMPREPLY[*]}"
        """;
    Files.writeString(folder.resolve("script"), retile("completion", "bash"));
    Files.createFile(folder.resolve("system.yaml"));
    assertEquals(word + "\n", Bash.run(folder, script, typed).done());
  }

  /** Types at a real zsh, set up as the .deb does it, where a function stands in for retile. */
  @Test
  @DisabledOnOs(OS.WINDOWS)
  void zshCompletes() throws Exception {
    Bash.assumeInstalled("zsh");
    Files.writeString(folder.resolve("script"), retile("completion", "zsh"));
    Files.copy(Path.of("../launch/src/dist/completion/_retile"), folder.resolve("_retile"));
    Files.createFile(folder.resolve("my system.yaml"));
    Files.writeString(
        folder.resolve(".zshrc"),
        """
        fpath=($PWD $fpath)
        autoload compinit && compinit -D -u
        retile() { [[ $1 == completion ]] && cat script || { print -l -- "$@" >typed; exit } }
        """);
    String typist =
        """
        zmodload zsh/zpty
        zpty shell ZDOTDIR=. TERM=vt100 PS1=ready zsh -d -i
        zpty -r shell screen '*ready*'
        zpty -w shell $'retile sol\\t--sol\\tch\\t--js\\tmy\\t'
        zpty -r shell >screen
        cat typed
        """;
    assertEquals(
        "solve\n--solver=choco\n--json\nmy system.yaml\n",
        Bash.run(folder, "zsh -f -c \"$1\"", typist).done());
  }

  static String retile(String... args) {
    StringWriter out = new StringWriter();
    assertEquals(0, Main.run(new PrintWriter(out), new PrintWriter(out), args), out.toString());
    return out.toString();
  }
}
