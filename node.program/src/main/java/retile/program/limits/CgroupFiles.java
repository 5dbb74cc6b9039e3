package retile.program.limits;

import java.io.FileOutputStream;
import java.io.IOException;
import java.io.OutputStream;
import java.nio.ByteBuffer;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.NoSuchFileException;
import java.nio.file.Path;
import java.nio.file.attribute.UserDefinedFileAttributeView;
import java.util.List;
import java.util.stream.Stream;

/** The kernel's cgroup file system. Tests put a model of its rules in its place. */
interface CgroupFiles {
  /** The real one. */
  CgroupFiles KERNEL = new CgroupFiles() {};

  default String read(Path file) throws IOException {
    return new String(Files.readAllBytes(file), StandardCharsets.UTF_8).strip();
  }

  default void write(Path file, String text) throws IOException {
    // Unlike Files.write, this stream is not closed by an interrupt.
    if (!exists(file)) {
      throw new NoSuchFileException(file.toString());
    }
    try (OutputStream out = new FileOutputStream(file.toFile())) {
      out.write(text.getBytes(StandardCharsets.UTF_8));
    }
  }

  default boolean exists(Path file) {
    return Files.exists(file);
  }

  default void create(Path cgroup) throws IOException {
    Files.createDirectory(cgroup);
  }

  /** Removes a cgroup that has no processes and no children. */
  default void remove(Path cgroup) throws IOException {
    Files.delete(cgroup);
  }

  default List<Path> children(Path cgroup) throws IOException {
    try (Stream<Path> entries = Files.list(cgroup)) {
      return entries.filter(Files::isDirectory).toList();
    }
  }

  /** Returns whether a cgroup has the mark that systemd 251 and later give it with Delegate=. */
  default boolean isDelegated(Path cgroup) {
    UserDefinedFileAttributeView marks =
        Files.getFileAttributeView(cgroup, UserDefinedFileAttributeView.class);
    ByteBuffer value = ByteBuffer.allocate(1);
    try {
      return marks != null && marks.read("delegate", value) == 1 && value.get(0) == '1';
    } catch (IOException unmarked) {
      return false;
    }
  }
}
