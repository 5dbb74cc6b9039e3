package retile.bench.soak;

import java.io.IOException;
import java.io.InputStream;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;

/** Reads the whole lines that others append to a file. */
final class GrowingFile {
  private static final int MOST_BYTES_A_READ = 1 << 22;

  private final Path path;
  private long offset;

  GrowingFile(Path path) throws IOException {
    this.path = Files.createFile(path);
  }

  Path path() {
    return path;
  }

  List<String> newLines() throws IOException {
    if (Files.size(path) == offset) {
      return List.of();
    }
    try (InputStream in = Files.newInputStream(path)) {
      in.skipNBytes(offset);
      byte[] bytes = in.readNBytes(MOST_BYTES_A_READ);
      int end = bytes.length;
      while (end > 0 && bytes[end - 1] != '\n') {
        end--;
      }
      offset += end;
      return new String(bytes, 0, end, StandardCharsets.UTF_8).lines().toList();
    }
  }
}
