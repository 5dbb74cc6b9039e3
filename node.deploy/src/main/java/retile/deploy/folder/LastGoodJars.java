package retile.deploy.folder;

import java.io.IOException;
import java.io.InputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardCopyOption;
import java.nio.file.attribute.FileTime;
import java.util.Collection;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeMap;
import java.util.stream.Stream;
import retile.cluster.deploy.BundleJar;
import retile.cluster.deploy.BundleRefusedException;
import retile.cluster.disk.DurableFiles;

/**
 * For each file of the deploy folder, the last jar of that name that worked. These are what runs,
 * after a restart too. The jars' times give the order in which they came.
 */
final class LastGoodJars {
  /** A jar that worked. One that came with Retile has rank 0, and is not copied. */
  record GoodJar(String file, BundleJar jar, long rank) {}

  /** File systems round times by up to this much. */
  private static final long RANK_STEP_MILLIS = 2_000;

  private final Path folder;
  private final Map<String, GoodJar> byFile = new TreeMap<>();

  LastGoodJars(Path folder) {
    this.folder = folder;
  }

  /** Finds the jars for the files that the deploy folder has. */
  void load(Set<String> files, List<Path> shipped) throws IOException {
    Files.createDirectories(folder);
    for (Path jar : shipped) {
      if (files.contains(jar.getFileName().toString())) {
        add(jar, 0);
      }
    }
    try (Stream<Path> kept = Files.list(folder)) {
      for (Path jar : kept.toList()) {
        if (files.contains(jar.getFileName().toString())) {
          add(jar, Files.getLastModifiedTime(jar).toMillis());
        } else {
          Files.delete(jar);
        }
      }
    }
  }

  private void add(Path jar, long rank) {
    String file = jar.getFileName().toString();
    try {
      byFile.put(file, new GoodJar(file, BundleJar.readManifest(jar), rank));
    } catch (BundleRefusedException damaged) {
      // Then the deploy folder's file counts as new, and is checked as such.
    }
  }

  Collection<GoodJar> all() {
    return List.copyOf(byFile.values());
  }

  /** Returns the jar that should run for each bundle: of several, the one that came last. */
  Map<String, GoodJar> newest() {
    Map<String, GoodJar> byName = new TreeMap<>();
    byFile
        .values()
        .forEach(
            good -> byName.merge(good.jar().name(), good, (a, b) -> a.rank() > b.rank() ? a : b));
    return byName;
  }

  /** Copies a jar to where nobody else writes, and checks that it is whole. */
  BundleJar stage(Path source) throws IOException, BundleRefusedException {
    BundleJar.refuseIfHuge(source);
    try (InputStream in = Files.newInputStream(source)) {
      Files.copy(in, staged(), StandardCopyOption.REPLACE_EXISTING);
    }
    return BundleJar.verify(staged());
  }

  /** Keeps the staged jar for a file of the deploy folder. */
  GoodJar put(String file, BundleJar jar) throws IOException {
    long last = byFile.values().stream().mapToLong(GoodJar::rank).max().orElse(0);
    long rank = Math.max(System.currentTimeMillis(), last + RANK_STEP_MILLIS);
    Files.setLastModifiedTime(staged(), FileTime.fromMillis(rank));
    Path path = folder.resolve(file);
    DurableFiles.move(staged(), path);
    GoodJar good = new GoodJar(file, new BundleJar(path, jar.name(), jar.version()), rank);
    byFile.put(file, good);
    return good;
  }

  void remove(String file) throws IOException {
    byFile.remove(file);
    Files.deleteIfExists(folder.resolve(file));
  }

  private Path staged() {
    return folder.resolve(".staged");
  }
}
