package retile.deploy.agent;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardOpenOption;
import java.util.Collection;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import retile.cluster.deploy.BundleJar;
import retile.cluster.deploy.BundleRefusedException;
import retile.cluster.deploy.BundleRelease;
import retile.cluster.disk.DurableFiles;

/** The releases that a peer has applied, and their jars, which it passes on to other peers. */
final class ReleaseStore {
  private static final String HEADER = "retile releases 1";

  private final Path folder;
  private volatile Map<String, BundleRelease> byName = Map.of();

  ReleaseStore(Path folder) {
    this.folder = folder;
  }

  /** Reads the list. If that fails the peer knows of no release, and learns them from its peers. */
  void load() throws IOException {
    Files.createDirectories(folder);
    if (Files.exists(list())) {
      List<String> lines = Files.readAllLines(list());
      if (lines.isEmpty() || !lines.get(0).equals(HEADER)) {
        throw new IOException("it does not begin with \"" + HEADER + "\"");
      }
      Map<String, BundleRelease> read = new HashMap<>();
      for (String line : lines.subList(1, lines.size())) {
        String[] words = line.split(" ", -1);
        try {
          read.put(words[0], new BundleRelease(words[0], Long.parseLong(words[1]), words[2]));
        } catch (IllegalArgumentException | IndexOutOfBoundsException e) {
          throw new IOException("a line is damaged", e);
        }
      }
      byName = read;
    }
  }

  Path list() {
    return folder.resolve("list");
  }

  Collection<BundleRelease> all() {
    return byName.values();
  }

  boolean isNew(BundleRelease release) {
    BundleRelease own = byName.get(release.name());
    return own == null || BundleRelease.ORDER.compare(release, own) > 0;
  }

  Path jarOf(BundleRelease release) {
    return folder.resolve(release.digest() + ".jar");
  }

  /** Adds a part to the jar that is being received. Offset 0 begins a new one. */
  void receive(long offset, byte[] part) throws IOException {
    if (offset == 0) {
      Files.write(incoming(), new byte[0]);
    }
    if (Files.size(incoming()) != offset || offset + part.length > BundleJar.MOST_BYTES) {
      throw new IOException("a part of the jar is out of order, or the jar is too large");
    }
    Files.write(incoming(), part, StandardOpenOption.APPEND);
  }

  /** Returns the jar that was received, if it is this release's. */
  Path received(BundleRelease release) throws IOException, BundleRefusedException {
    if (!BundleRelease.digestOf(incoming()).equals(release.digest())
        || !BundleJar.readManifest(incoming()).name().equals(release.name())) {
      throw new IOException("the jar that arrived is not the one that was released");
    }
    return incoming();
  }

  /** Records a release, with the jar that was received for it. */
  void add(BundleRelease release) throws IOException {
    if (!release.isRemoval()) {
      DurableFiles.move(incoming(), jarOf(release));
    }
    Map<String, BundleRelease> next = new TreeMap<>(byName);
    BundleRelease old = next.put(release.name(), release);
    StringBuilder text = new StringBuilder(HEADER).append('\n');
    next.values()
        .forEach(
            each -> text.append(each.name() + " " + each.revision() + " " + each.digest() + "\n"));
    DurableFiles.replace(list(), text.toString());
    byName = next;
    if (old != null && !old.digest().equals(release.digest())) {
      Files.deleteIfExists(jarOf(old));
    }
  }

  private Path incoming() {
    return folder.resolve("incoming");
  }
}
