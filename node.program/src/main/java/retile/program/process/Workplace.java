package retile.program.process;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.io.File;
import java.io.IOException;
import java.io.InputStream;
import java.nio.file.AccessDeniedException;
import java.nio.file.Files;
import java.nio.file.InvalidPathException;
import java.nio.file.Path;
import java.nio.file.attribute.BasicFileAttributes;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import retile.api.model.Program;

/**
 * Where the commands of one node run.
 *
 * @param system the folder against which a relative executable is resolved
 * @param folder their working folder
 * @param environment their variables
 */
public record Workplace(Path system, Path folder, ProgramEnvironment environment) {
  /** The first word of a line for the shell, if it is a path that the shell takes as it stands. */
  private static final Pattern LEADING_PATH =
      Pattern.compile("\\s*([\\p{L}\\w.+-]*/[\\p{L}\\w./+-]+)(?=$|[\\s;&|<>])");

  /** Linux reads no more of a script's first line. */
  private static final int LONGEST_FIRST_LINE = 256;

  private static final Pattern INTERPRETER = Pattern.compile("#![ \\t]*([^ \\t\\n]+)");

  /** Returns this place with one more variable. */
  public Workplace with(String variable, String value) {
    return new Workplace(system, folder, environment.with(Map.of(variable, value)));
  }

  /** Returns a command with its executable in the system's folder, if that is a relative path. */
  List<String> resolve(List<String> command) {
    if (command.isEmpty()) {
      return command;
    }
    List<String> resolved = new ArrayList<>(command);
    if (isRelativePath(command.get(0))) {
      resolved.set(0, inSystem(command.get(0)));
    }
    // A line for the shell may well mean a file in its working folder.
    leadingPath(command)
        .filter(path -> isRelativePath(path) && new File(inSystem(path)).exists())
        .ifPresent(path -> resolved.set(2, "\"$RETILE_FOLDER\"/" + command.get(2).stripLeading()));
    return resolved;
  }

  /** Returns why a command cannot be run, if that can be told without trying. */
  public Optional<String> whyNotRunnable(List<String> command) {
    try {
      // Only a line of one word is sure to fail with it.
      Optional<String> alone =
          leadingPath(command).filter(path -> path.equals(command.get(2).strip()));
      if (alone.isPresent()) {
        Path own = folder.resolve(alone.get());
        Path shared = system.resolve(alone.get());
        return whyNot(Files.exists(own) && !Files.exists(shared) ? own : shared);
      }
      String name = command.get(0);
      if (name.contains("/")) {
        return whyNot(system.resolve(name));
      }
      String path = environment.get("PATH");
      List<Path> found =
          Stream.of(path.split(":", -1))
              .map(each -> folder.resolve(each).resolve(name))
              .filter(Files::isRegularFile)
              .toList();
      if (found.isEmpty()) {
        return Optional.of("the command \"" + name + "\" is not found in PATH (" + path + ")");
      }
      return found.stream().anyMatch(file -> whyNot(file).isEmpty())
          ? Optional.empty()
          : whyNot(found.get(0));
    } catch (InvalidPathException unspellable) {
      // Java cannot name the file in this locale, but the guard can.
      return Optional.empty();
    }
  }

  private Optional<String> whyNot(Path file) {
    String name = file.toString().replace("/./", "/");
    try {
      if (!Files.readAttributes(file, BasicFileAttributes.class).isRegularFile()) {
        return Optional.of(name + " is not executable: it is not a file");
      }
    } catch (AccessDeniedException e) {
      return Optional.of(
          name + " is not executable: permission denied for a folder on the way to it");
    } catch (IOException e) {
      return Optional.of(name + " is not found: no such file");
    }
    if (!Files.isExecutable(file)) {
      return Optional.of(name + " is not executable: permission denied; try chmod +x");
    }
    return interpreterOf(file)
        .filter(interpreter -> !Files.isExecutable(folder.resolve(interpreter)))
        .map(
            interpreter ->
                interpreter.endsWith("\r")
                    ? name
                        + " is not executable: its first line ends as on Windows, with a carriage return"
                    : name
                        + " names the interpreter "
                        + interpreter
                        + ", which is not found or not executable");
  }

  private static Optional<String> interpreterOf(Path file) {
    try (InputStream in = Files.newInputStream(file)) {
      Matcher first = INTERPRETER.matcher(new String(in.readNBytes(LONGEST_FIRST_LINE), UTF_8));
      return first.lookingAt() ? Optional.of(first.group(1)) : Optional.empty();
    } catch (IOException unreadable) {
      return Optional.empty();
    }
  }

  private String inSystem(String path) {
    return system + "/" + path.replaceFirst("^\\./", "");
  }

  private static boolean isRelativePath(String word) {
    return word.indexOf('/') > 0;
  }

  private static Optional<String> leadingPath(List<String> command) {
    if (command.size() != 3 || !command.equals(Program.shell(command.get(2)))) {
      return Optional.empty();
    }
    Matcher first = LEADING_PATH.matcher(command.get(2));
    return first.lookingAt() ? Optional.of(first.group(1)) : Optional.empty();
  }
}
