package retile.program.limits;

import java.io.IOException;
import java.math.BigDecimal;
import java.nio.file.Path;
import java.time.Duration;
import java.util.Optional;
import java.util.concurrent.locks.LockSupport;
import retile.api.model.Resources;

/** The cgroup of one run of a program. No child of the program leaves it by becoming a daemon. */
final class ProgramCgroup implements AutoCloseable {
  private static final BigDecimal MEGABYTE = BigDecimal.valueOf(1 << 20);
  private static final long PERIOD_MICROS = 100_000;

  /** The kernel takes no shorter quota, and no longer period. */
  private static final long LEAST_QUOTA_MICROS = 1_000;

  private static final long LONGEST_PERIOD_MICROS = 1_000_000;

  /** More than any machine has, and less than the kernel refuses. */
  private static final long MOST_CORES = 1_000_000;

  private static final Duration EXIT_LIMIT = Duration.ofSeconds(2);
  private static final Duration POLL = Duration.ofMillis(2);

  private final CgroupFiles files;
  private final Path folder;
  private final long millicores;
  private final BigDecimal megabytes;

  /** A limit of 0 is none, since a node that names no need has one of 0. */
  ProgramCgroup(CgroupFiles files, Path folder, Resources limits) {
    this.files = files;
    this.folder = folder;
    millicores = Math.min(limits.thousandths(CgroupTree.CPU), MOST_CORES * Resources.ONE);
    megabytes = Resources.amount(limits.thousandths(CgroupTree.MEMORY));
  }

  void create() throws IOException {
    files.create(folder);
    if (millicores > 0) {
      long period =
          millicores * PERIOD_MICROS / Resources.ONE < LEAST_QUOTA_MICROS
              ? LONGEST_PERIOD_MICROS
              : PERIOD_MICROS;
      files.write(folder.resolve("cpu.max"), millicores * period / Resources.ONE + " " + period);
    }
    if (megabytes.signum() > 0) {
      files.write(
          folder.resolve("memory.max"), megabytes.multiply(MEGABYTE).toBigInteger().toString());
      // A program over its limit would otherwise go on in swap, on an SD card.
      writeIfPresent("memory.swap.max", "0");
    }
    // A program that has lost one process may look healthy, so the kernel is to end them all.
    writeIfPresent("memory.oom.group", "1");
  }

  /**
   * Returns the cgroup's folder. A process enters by writing 0 to {@code cgroup.procs} there, and
   * any process kills all that are inside by writing 1 to {@code cgroup.kill}.
   */
  Path folder() {
    return folder;
  }

  /** Returns why the kernel has killed one of the processes for lack of memory, if it has. */
  Optional<String> outOfMemory() {
    if (count("memory.events", "oom_kill") == 0) {
      return Optional.empty();
    }
    return Optional.of(
        megabytes.signum() > 0 && count("memory.events", "oom") > 0
            ? "for using more than its " + megabytes.toPlainString() + " MB of memory"
            : "because the machine ran out of memory");
  }

  /** Kills every process inside, waits a short while, and returns whether they have all gone. */
  private boolean kill() {
    try {
      writeIfPresent("cgroup.kill", "1");
    } catch (IOException e) {
      return !isPopulated();
    }
    long start = System.nanoTime();
    while (isPopulated() && System.nanoTime() - start < EXIT_LIMIT.toNanos()) {
      LockSupport.parkNanos(POLL.toNanos());
    }
    return !isPopulated();
  }

  /** Kills what is left, and removes the cgroup with any that the program made below it. */
  @Override
  public void close() {
    try {
      if (kill()) {
        remove(folder);
      }
    } catch (IOException e) {
      // An empty cgroup does no harm, and the tile's next process tries again.
    }
  }

  private boolean isPopulated() {
    return count("cgroup.events", "populated") > 0;
  }

  private void remove(Path cgroup) throws IOException {
    for (Path child : files.children(cgroup)) {
      remove(child);
    }
    files.remove(cgroup);
  }

  private void writeIfPresent(String file, String text) throws IOException {
    if (files.exists(folder.resolve(file))) {
      files.write(folder.resolve(file), text);
    }
  }

  private long count(String file, String key) {
    try {
      return files
          .read(folder.resolve(file))
          .lines()
          .filter(line -> line.startsWith(key + " "))
          .mapToLong(line -> Long.parseLong(line.substring(key.length() + 1)))
          .sum();
    } catch (IOException absent) {
      return 0;
    }
  }
}
