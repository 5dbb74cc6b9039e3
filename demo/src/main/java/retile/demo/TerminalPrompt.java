package retile.demo;

import java.io.IOError;
import java.io.IOException;
import java.util.List;
import java.util.Optional;
import java.util.stream.Stream;
import org.jline.reader.Candidate;
import org.jline.reader.EndOfFileException;
import org.jline.reader.LineReader;
import org.jline.reader.LineReaderBuilder;
import org.jline.reader.UserInterruptException;
import org.jline.terminal.Terminal;
import org.jline.terminal.TerminalBuilder;
import org.jline.utils.AttributedString;
import org.jline.utils.AttributedStyle;
import retile.api.model.Instance;
import retile.api.model.Problem;

/** A prompt with history and completion, where events appear above the line being typed. */
final class TerminalPrompt implements Prompt {
  private static final String EXIT = "exit";

  private final Terminal terminal;
  private final LineReader reader;
  private volatile boolean unread;
  private List<String> commands = List.of();
  private List<String> names = List.of();

  TerminalPrompt() throws IOException {
    // JLine looks for its native terminal through the thread's class loader.
    // Outside readLine, Ctrl-C stays the JVM's, which shuts the demo down in order.
    Thread.currentThread().setContextClassLoader(getClass().getClassLoader());
    terminal = TerminalBuilder.builder().system(true).dumb(true).nativeSignals(false).build();
    reader =
        LineReaderBuilder.builder()
            .terminal(terminal)
            .option(LineReader.Option.DISABLE_EVENT_EXPANSION, true)
            .completer(
                (unused, line, candidates) ->
                    (line.wordIndex() == 0 || line.words().get(0).equals("help") ? commands : names)
                        .forEach(word -> candidates.add(new Candidate(word))))
            .build();
  }

  @Override
  public void print(String text) {
    if (!text.isEmpty()) {
      show(text, AttributedStyle.DEFAULT);
    }
  }

  @Override
  public void printError(String text) {
    show(text, AttributedStyle.DEFAULT.foreground(AttributedStyle.RED));
  }

  private void show(String text, AttributedStyle style) {
    try {
      reader.printAbove(new AttributedString(Prompt.printable(text), style));
    } catch (IllegalStateException | IOError closed) {
      // JLine closes the terminal as soon as the JVM starts to shut down.
      unread = true;
    }
  }

  @Override
  public boolean isUnread() {
    return unread;
  }

  /** Ctrl-D, or Ctrl-C on an empty line, reads as {@code exit}; Ctrl-C otherwise drops the line. */
  @Override
  public Optional<String> read() {
    try {
      return Optional.of(reader.readLine("retile> "));
    } catch (UserInterruptException e) {
      // JLine delivers Ctrl-C as an interrupt, which must not also end the next read.
      Thread.interrupted();
      return Optional.of(e.getPartialLine().isEmpty() ? EXIT : "");
    } catch (EndOfFileException | IllegalStateException | IOError ended) {
      return Optional.of(EXIT);
    }
  }

  @Override
  public void complete(List<String> known, Problem problem) {
    commands = Stream.concat(known.stream(), Stream.of(EXIT)).distinct().toList();
    Stream<String> instances = problem.instances().stream().map(Instance::name);
    names = Stream.concat(problem.platform().tiles().stream(), instances).toList();
  }

  @Override
  public void close() throws IOException {
    terminal.close();
  }
}
