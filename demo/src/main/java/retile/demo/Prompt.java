package retile.demo;

import java.io.IOException;
import java.util.List;
import java.util.Optional;
import java.util.stream.Collectors;
import retile.api.model.Problem;
import retile.file.Text;

/** Where a person reads and types. Any thread may print; one reads. */
interface Prompt extends AutoCloseable {
  /** Shows lines of text. */
  void print(String text);

  /** Shows lines that tell of a problem. */
  void printError(String text);

  /** Returns whether what is printed no longer reaches anyone. */
  boolean isUnread();

  /** Waits for a command line; returns nothing once the input has ended. */
  Optional<String> read();

  /** Sets the words that the Tab key offers, where there is one. */
  default void complete(List<String> commands, Problem problem) {}

  @Override
  default void close() throws IOException {}

  /** Makes text safe for a terminal: names and bundle headers can hold escape codes. */
  static String printable(String text) {
    return text.lines()
        .map(line -> Text.printable(line.replace("\t", "    ")))
        .collect(Collectors.joining(System.lineSeparator()));
  }
}
