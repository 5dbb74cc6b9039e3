package retile.cluster.folder;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import retile.cluster.disk.DurableFiles;
import retile.file.InputException;
import retile.file.TextFile;

/**
 * A folder's {@code cluster.key}. Processes and commands that share the folder may all write it.
 */
public final class KeyFile {
  private final ClusterPaths paths;

  /** Reads nothing yet. */
  public KeyFile(ClusterPaths paths) {
    this.paths = paths;
  }

  /** Returns where the file is. */
  public Path path() {
    return paths.key();
  }

  /** Returns the keys of the folder's generation, or throws {@link InputException}. */
  public KeyRing read() {
    // The key is written after the generation, so it is read before.
    KeyRing stored = stored();
    return Files.exists(paths.generation())
        ? inGeneration(stored, GenerationFile.read(paths.generation()))
        : stored;
  }

  /** Merges a ring into the file, and returns the result once that is on the disk. */
  public KeyRing merge(KeyRing ring) throws IOException {
    return FolderLock.holding(
        paths.lock(),
        () -> {
          KeyRing present = read();
          if (!present.isRelatedTo(ring)) {
            throw new IOException("it has the key of another cluster or generation");
          }
          KeyRing next = present.merge(ring);
          write(next);
          return next;
        });
  }

  /** Returns whether a generation's key follows from one here, or is here already. */
  boolean leadsTo(GenerationFile next) throws IOException {
    try {
      return read().inGeneration(next).isPresent();
    } catch (InputException unreadable) {
      throw new IOException(unreadable.getMessage(), unreadable);
    }
  }

  /** Writes a generation and its key. A crash at any point leaves the folder whole. */
  void advanceTo(GenerationFile next) throws IOException {
    FolderLock.holding(
        paths.lock(),
        () -> {
          KeyRing present = read();
          KeyRing following = inGeneration(present, next);
          // A stored key that is still the one before would be two behind.
          write(present);
          DurableFiles.replace(paths.generation(), next.toYaml());
          write(following);
          return following;
        });
  }

  KeyRing stored() {
    return KeyRing.parse(paths.key().toString(), TextFile.read(paths.key()));
  }

  KeyRing inGeneration(KeyRing ring, GenerationFile generation) {
    return ring.inGeneration(generation)
        .orElseThrow(
            () ->
                new InputException(
                    paths.key()
                        + ": this is not the key of generation "
                        + generation.number()
                        + "; copy it from a running node's folder"));
  }

  private void write(KeyRing ring) throws IOException {
    DurableFiles.deleteDrafts(paths.key());
    DurableFiles.replace(paths.key(), ring.toText());
  }
}
