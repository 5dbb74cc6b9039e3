package retile.program.process;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static java.nio.charset.StandardCharsets.UTF_8;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.regex.Pattern;

/** The variables of a program. They are kept as bytes, which Java would spell by the locale. */
public final class ProgramEnvironment {
  /** Retile's own, those that systemd means for the tile's process, and a shell's own. */
  private static final Pattern WITHHELD =
      Pattern.compile(
          "RETILE_.*|NOTIFY_SOCKET|WATCHDOG_.*|LISTEN_.*|JOURNAL_STREAM|INVOCATION_ID|SYSTEMD_EXEC_PID"
              + "|(CREDENTIALS|RUNTIME|STATE)_DIRECTORY|PWD|OLDPWD|SHLVL|_");

  private static final Pattern NAME = Pattern.compile("[A-Za-z_]\\w*");

  /** Each character of a value stands for one byte. */
  private final Map<String, String> variables;

  private ProgramEnvironment(Map<String, String> variables) {
    this.variables = variables;
  }

  /** Returns what programs take over from this process. */
  public static ProgramEnvironment inherited() throws IOException {
    return inherited(Files.readAllBytes(Path.of("/proc/self/environ")));
  }

  static ProgramEnvironment inherited(byte[] environ) {
    Map<String, String> variables = new LinkedHashMap<>();
    for (String entry : new String(environ, ISO_8859_1).split("\0", -1)) {
      String[] parts = entry.split("=", 2);
      if (parts.length == 2 && NAME.matcher(parts[0]).matches()) {
        variables.putIfAbsent(parts[0], parts[1]);
      }
    }
    // The start script overrides the locale for Java's sake, and notes here what it was.
    String locale = variables.get("RETILE_LC_ALL");
    if (locale != null) {
      variables.compute("LC_ALL", (name, ours) -> locale.isEmpty() ? null : locale);
    }
    variables.keySet().removeIf(WITHHELD.asMatchPredicate());
    variables.putIfAbsent("PATH", "/usr/local/sbin:/usr/local/bin:/usr/sbin:/usr/bin:/sbin:/bin");
    variables.putIfAbsent("LANG", "C.UTF-8");
    // Python holds back what it prints to a pipe, so its log would stay empty.
    variables.putIfAbsent("PYTHONUNBUFFERED", "1");
    return new ProgramEnvironment(variables);
  }

  /** Returns these variables with some more, which replace those of the same name. */
  public ProgramEnvironment with(Map<String, String> more) {
    Map<String, String> all = new LinkedHashMap<>(variables);
    more.forEach(
        (name, value) -> {
          if (NAME.matcher(name).matches()) {
            all.put(name, new String(value.getBytes(UTF_8), ISO_8859_1));
          }
        });
    return new ProgramEnvironment(all);
  }

  /** Returns the value of a variable, or else the empty text. */
  public String get(String name) {
    return new String(variables.getOrDefault(name, "").getBytes(ISO_8859_1), UTF_8);
  }

  List<byte[]> entries() {
    return variables.entrySet().stream()
        .map(entry -> (entry.getKey() + "=" + entry.getValue()).getBytes(ISO_8859_1))
        .toList();
  }
}
