package retile.program.process;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.io.IOException;
import java.io.InputStream;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.concurrent.TimeUnit;
import java.util.function.Consumer;
import java.util.stream.Collectors;

/** Splits what a process writes into lines of a bounded length, and remembers the last few. */
public final class ProcessOutput {
  static final int LONGEST_LINE_BYTES = 4_096;
  private static final int LAST_LINES = 5;
  private static final int LONGEST_LAST_LINE = 200;

  /** With these costs, a writer waits once it passes 50,000 lines or 10 MB a second. */
  private static final long NANOS_A_LINE = 20_000;

  private static final long NANOS_A_BYTE = 100;
  private static final long BURST_NANOS = 200_000_000;

  private final Consumer<String> lines;
  private final Deque<String> last = new ArrayDeque<>();

  /** Gives each line, without its end, to a consumer that does not block. */
  public ProcessOutput(Consumer<String> lines) {
    this.lines = lines;
  }

  /**
   * Returns the end of a sentence about the process that quotes its last lines, if it wrote any.
   */
  public String quote() {
    return quoteAfter("; its last output was: ");
  }

  /** Returns the same with other first words, for lines that are not a node's own. */
  public synchronized String quoteAfter(String words) {
    return last.isEmpty()
        ? ""
        : last.stream().map(ProcessOutput::shorten).collect(Collectors.joining(" | ", words, ""));
  }

  /** Reads a stream to its end. A line that is too long becomes several. */
  void read(InputStream stream) {
    byte[] chunk = new byte[2 * LONGEST_LINE_BYTES];
    byte[] line = new byte[LONGEST_LINE_BYTES];
    int length = 0;
    long paidUntil = System.nanoTime() - BURST_NANOS;
    try (stream) {
      for (int count = stream.read(chunk); count >= 0; count = stream.read(chunk)) {
        paidUntil = Math.max(paidUntil, System.nanoTime() - BURST_NANOS) + count * NANOS_A_BYTE;
        for (int i = 0; i < count; i++) {
          if (chunk[i] == '\n' || isFull(length, chunk[i])) {
            add(line, length);
            length = 0;
            paidUntil += NANOS_A_LINE;
          }
          if (chunk[i] != '\n') {
            line[length++] = chunk[i];
          }
        }
        TimeUnit.NANOSECONDS.sleep(paidUntil - System.nanoTime());
      }
    } catch (IOException | InterruptedException closed) {
      // The same as its end.
    }
    if (length > 0) {
      add(line, length);
    }
  }

  /** A line is cut between two characters of UTF-8, which have at most four bytes. */
  private static boolean isFull(int length, byte next) {
    int needed = (next & 0xc0) == 0xc0 ? 4 : 1;
    return length + needed > LONGEST_LINE_BYTES;
  }

  private void add(byte[] bytes, int length) {
    String line =
        new String(bytes, 0, length > 0 && bytes[length - 1] == '\r' ? length - 1 : length, UTF_8);
    if (!line.isBlank()) {
      remember(line);
    }
    lines.accept(line);
  }

  private synchronized void remember(String line) {
    if (last.size() == LAST_LINES) {
      last.removeFirst();
    }
    last.addLast(line);
  }

  private static String shorten(String line) {
    String text = line.strip();
    return text.codePointCount(0, text.length()) <= LONGEST_LAST_LINE
        ? text
        : text.substring(0, text.offsetByCodePoints(0, LONGEST_LAST_LINE)) + "...";
  }
}
