package retile.cluster.log;

import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.InputStream;
import java.nio.ByteBuffer;
import java.nio.file.Files;
import java.nio.file.NoSuchFileException;
import java.nio.file.Path;
import java.nio.file.StandardOpenOption;
import java.util.Arrays;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.TreeMap;
import java.util.zip.CRC32C;
import retile.cluster.disk.DurableFiles;
import retile.cluster.request.RequestReader;
import retile.cluster.request.RequestWriter;

/**
 * A tile's log on disk: {@code RLOG}, the version, and a record for each line. A record is the byte
 * 0xFF, a length, a CRC-32C and the line's fields. A reader skips whatever is not an intact record,
 * so a torn write loses only its own lines. No text can pass for a record, as UTF-8 has no 0xFF.
 */
final class LogFile {
  /** An append that would pass this size is replaced by writing the file afresh. */
  static final int MOST_BYTES = 3 * LogBuffer.TILE_BYTES;

  private static final byte VERSION = 1;
  private static final byte[] HEADER = {'R', 'L', 'O', 'G', VERSION};
  private static final byte MARK = (byte) 0xFF;
  private static final int FRAME_BYTES = 1 + 2 * Integer.BYTES;

  private final Path path;

  LogFile(Path path) {
    this.path = path;
  }

  Path path() {
    return path;
  }

  /**
   * Returns the intact lines, oldest first.
   *
   * @throws IOException if the file must be left alone: it cannot be read, or is of a later release
   */
  List<StoredLine> read() throws IOException {
    DurableFiles.deleteDrafts(path);
    byte[] bytes;
    try (InputStream in = Files.newInputStream(path)) {
      bytes = in.readNBytes(MOST_BYTES);
    } catch (NoSuchFileException none) {
      return List.of();
    }
    int last = HEADER.length - 1;
    if (bytes.length > last
        && Arrays.equals(bytes, 0, last, HEADER, 0, last)
        && bytes[last] > VERSION) {
      throw new IOException(
          "it has format " + bytes[last] + ", and this release reads only " + VERSION);
    }
    // Processes follow each other in the file. The lines of one are in any order, and may repeat.
    Map<Long, Map<Long, StoredLine>> runs = new LinkedHashMap<>();
    Map<StoredLine.Author, StoredLine.Author> authors = new HashMap<>();
    for (ByteBuffer rest = ByteBuffer.wrap(bytes); rest.remaining() > FRAME_BYTES; ) {
      if (rest.get() == MARK) {
        readRecord(rest, authors)
            .ifPresent(
                line ->
                    runs.computeIfAbsent(line.run, run -> new TreeMap<>()).put(line.serial, line));
      }
    }
    return runs.values().stream().flatMap(run -> run.values().stream()).toList();
  }

  /** Moves past the record only if it is intact. */
  private static Optional<StoredLine> readRecord(
      ByteBuffer rest, Map<StoredLine.Author, StoredLine.Author> authors) {
    int length = rest.getInt(rest.position());
    int start = rest.position() + 2 * Integer.BYTES;
    if (length < 1 || length > Math.min(LogBuffer.NODE_BYTES, rest.limit() - start)) {
      return Optional.empty();
    }
    byte[] body = new byte[length];
    rest.get(start, body);
    if (rest.getInt(start - Integer.BYTES) != checksum(body)) {
      return Optional.empty();
    }
    rest.position(start + length);
    try {
      return Optional.of(
          RequestReader.read(
              body,
              in -> {
                StoredLine.Author author =
                    authors.computeIfAbsent(
                        new StoredLine.Author(in.text(), in.text()), first -> first);
                StoredLine line =
                    new StoredLine(
                        author,
                        new StoredLine.LinePosition(in.number(), in.number()),
                        in.number(),
                        in.flag(),
                        in.bytes());
                line.number = in.number();
                return line;
              }));
    } catch (IOException malformed) {
      return Optional.empty();
    }
  }

  /** Returns whether {@link #append} would keep the file within its limit. */
  boolean hasRoomFor(long bytes) throws IOException {
    return Files.notExists(path) || Files.size(path) + bytes <= MOST_BYTES;
  }

  /** Hands lines to the system without a sync. They then outlive the process. */
  void append(List<StoredLine> lines) throws IOException {
    boolean isNew = Files.notExists(path) || Files.size(path) == 0;
    Files.write(path, encode(isNew, lines), StandardOpenOption.CREATE, StandardOpenOption.APPEND);
  }

  /** Replaces the file by one with these lines, which come oldest first. */
  void replace(List<StoredLine> lines) throws IOException {
    DurableFiles.replace(path, encode(true, lines));
  }

  private static byte[] encode(boolean withHeader, List<StoredLine> lines) {
    ByteArrayOutputStream out = new ByteArrayOutputStream();
    if (withHeader) {
      out.writeBytes(HEADER);
    }
    for (StoredLine line : lines) {
      byte[] fields =
          new RequestWriter()
              .text(line.author.instance())
              .text(line.author.node())
              .number(line.run)
              .number(line.serial)
              .number(line.millis)
              .flag(line.byRetile)
              .bytes(line.text)
              .number(line.number)
              .toArray();
      out.writeBytes(
          ByteBuffer.allocate(FRAME_BYTES)
              .put(MARK)
              .putInt(fields.length)
              .putInt(checksum(fields))
              .array());
      out.writeBytes(fields);
    }
    return out.toByteArray();
  }

  private static int checksum(byte[] bytes) {
    CRC32C crc = new CRC32C();
    crc.update(bytes);
    return (int) crc.getValue();
  }
}
