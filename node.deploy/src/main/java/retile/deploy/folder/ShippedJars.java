package retile.deploy.folder;

import java.io.IOException;
import java.io.OutputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import java.util.stream.Stream;
import java.util.zip.CRC32;
import java.util.zip.CheckedInputStream;
import retile.cluster.disk.DurableFiles;

/**
 * The swappable bundles that come with Retile. Each is put in the deploy folder once. A later
 * release replaces or withdraws it only if the user has neither changed nor deleted it.
 */
final class ShippedJars {
  private ShippedJars() {}

  /**
   * Brings the deploy folder up to date. {@code checksums} has a checksum for each jar put there.
   */
  static void deliver(List<Path> jars, Path folder, Path checksums) throws IOException {
    // Deleting the whole folder is the way back to what came with Retile.
    boolean fresh = Files.notExists(folder);
    Files.createDirectories(folder);
    Files.createDirectories(checksums);
    Set<Path> names = new HashSet<>();
    for (Path jar : jars) {
      names.add(jar.getFileName());
      Path copy = folder.resolve(jar.getFileName());
      Path checksumFile = checksums.resolve(jar.getFileName());
      String sum = checksum(jar);
      String delivered = !fresh && Files.exists(checksumFile) ? Files.readString(checksumFile) : "";
      if (!delivered.equals(sum)) {
        if (Files.exists(copy) ? checksum(copy).equals(delivered) : delivered.isEmpty()) {
          DurableFiles.copy(jar, copy);
        }
        Files.writeString(checksumFile, sum);
      }
    }
    try (Stream<Path> all = Files.list(checksums)) {
      for (Path checksumFile : all.filter(file -> !names.contains(file.getFileName())).toList()) {
        Path copy = folder.resolve(checksumFile.getFileName());
        if (Files.exists(copy) && checksum(copy).equals(Files.readString(checksumFile))) {
          Files.delete(copy);
        }
        Files.delete(checksumFile);
      }
    }
  }

  private static String checksum(Path file) throws IOException {
    try (CheckedInputStream in = new CheckedInputStream(Files.newInputStream(file), new CRC32())) {
      return in.transferTo(OutputStream.nullOutputStream()) + " " + in.getChecksum().getValue();
    }
  }
}
