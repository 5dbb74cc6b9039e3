package retile.cluster.log;

import java.io.IOException;
import java.util.List;

/** Copies lines from memory to the file, at a bounded rate. It is handed the time. One thread. */
final class LogSaver {
  static final int BYTES_PER_SECOND = 2 << 10;
  static final int BURST_BYTES = 256 << 10;

  private final LogBuffer buffer;
  private final LogFile file;

  /** In thousandths of a byte. A long line may overdraw it, or short ones would always go first. */
  private long allowance = 1_000L * BURST_BYTES;

  private long allowedUntilMillis;
  private boolean failing;

  LogSaver(LogBuffer buffer, LogFile file) {
    this.buffer = buffer;
    this.file = file;
  }

  /**
   * Saves what the rate allows, and returns whether lines may be left.
   *
   * @param millis on a clock that starts at 0 and never jumps
   */
  boolean saveSome(long millis) throws IOException {
    allowance =
        Math.min(
            1_000L * BURST_BYTES, allowance + (millis - allowedUntilMillis) * BYTES_PER_SECOND);
    allowedUntilMillis = millis;
    save(buffer.unsaved(allowance / 1_000));
    return allowance < 1_000;
  }

  /** Saves all that is left, as the process ends. */
  void saveAll() throws IOException {
    save(buffer.unsaved(Long.MAX_VALUE));
  }

  private void save(List<StoredLine> lines) throws IOException {
    if (lines.isEmpty()) {
      return;
    }
    long cost = costOf(lines);
    allowance -= 1_000 * cost;
    failing = true;
    if (file.hasRoomFor(cost)) {
      file.append(lines);
      buffer.markSaved(lines);
    } else {
      rewrite();
    }
    failing = false;
  }

  private void rewrite() throws IOException {
    List<StoredLine> all = buffer.all();
    try {
      file.replace(all);
    } catch (IOException e) {
      // Or each further try would write as much again, on a disk that is nearly full.
      allowance -= 1_000 * costOf(all);
      throw e;
    }
    buffer.markSaved(all);
  }

  /** Returns whether the last write failed. */
  boolean isFailing() {
    return failing;
  }

  private static long costOf(List<StoredLine> lines) {
    return lines.stream().mapToLong(line -> line.cost).sum();
  }
}
