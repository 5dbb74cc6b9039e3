package retile.program.limits;

import java.io.IOException;
import java.math.BigDecimal;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Collections;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.atomic.AtomicLong;
import org.jspecify.annotations.Nullable;
import retile.api.model.Resources;

/**
 * The cgroup that the machine has delegated to this process, if there is one.
 *
 * <p>The kernel lets a cgroup limit its children only if it holds no process itself. So this
 * process moves to a child named {@code tile}, and each program gets a child beside that. Whatever
 * ends a program stays in {@code tile}, out of reach of the program's limits.
 */
final class CgroupTree {
  /** The setting that names a cgroup's folder where systemd does not mark one, or is "off". */
  static final String SETTING = "retile.cgroup";

  static final String CPU = "cpu";
  static final String MEMORY = "memory";
  private static final List<String> RESOURCES = List.of(CPU, MEMORY);
  private static final Path MOUNT = Path.of("/sys/fs/cgroup");
  private static final Path MEMBERSHIP = Path.of("/proc/self/cgroup");
  private static final String OWN = "tile";
  private static final String PROGRAM = "program-";

  /** Ten times a program's, so that busy programs do not delay the heartbeats. */
  private static final String OWN_CPU_WEIGHT = "1000";

  private final CgroupFiles files;
  private final @Nullable Path top;
  private final Map<String, String> unenforced;
  private final AtomicLong count = new AtomicLong();

  private CgroupTree(CgroupFiles files, @Nullable Path top, Map<String, String> unenforced) {
    this.files = files;
    this.top = top;
    this.unenforced = Collections.unmodifiableMap(unenforced);
  }

  /**
   * Takes the delegated cgroup into use, and ends what an earlier process left in it.
   *
   * @param setting the value of {@link #SETTING}
   */
  static CgroupTree open(Optional<String> setting) {
    return open(CgroupFiles.KERNEL, setting);
  }

  static CgroupTree open(CgroupFiles files, Optional<String> setting) {
    if (setting.equals(Optional.of("off"))) {
      return none(SETTING + " is off");
    }
    try {
      Path top = setting.isPresent() ? named(files, setting.get()) : delegated(files);
      moveIn(files, top);
      for (Path stale : files.children(top)) {
        if (String.valueOf(stale.getFileName()).startsWith(PROGRAM)) {
          new ProgramCgroup(files, stale, Resources.NONE).close();
        }
      }
      return new CgroupTree(files, top, enableControllers(files, top));
    } catch (IOException e) {
      return none(FileFailure.describe(e));
    }
  }

  /** Returns a tree that limits nothing, for a reason. */
  static CgroupTree none(String reason) {
    Map<String, String> all = new LinkedHashMap<>();
    RESOURCES.forEach(resource -> all.put(resource, reason));
    return new CgroupTree(CgroupFiles.KERNEL, null, all);
  }

  /**
   * Returns which of {@code cpu} and {@code memory} are not enforced here, each with the reason.
   */
  Map<String, String> unenforced() {
    return unenforced;
  }

  /**
   * Makes an empty cgroup for one run of a program, unless the machine has delegated none.
   *
   * @param name tells a person whose it is
   * @throws IOException with a message for a person
   */
  Optional<ProgramCgroup> create(String name, Resources needs) throws IOException {
    if (top == null) {
      return Optional.empty();
    }
    String safe = name.replaceAll("[^A-Za-z0-9_-]", "_");
    Path folder;
    do {
      // A process that cannot be killed keeps its cgroup, even one of an earlier tile's process.
      folder =
          top.resolve(
              PROGRAM
                  + safe.substring(0, Math.min(safe.length(), 100))
                  + "-"
                  + count.incrementAndGet());
    } while (files.exists(folder));
    Resources limits = needs;
    for (String resource : unenforced.keySet()) {
      limits = limits.with(resource, BigDecimal.ZERO);
    }
    ProgramCgroup cgroup = new ProgramCgroup(files, folder, limits);
    try {
      cgroup.create();
      return Optional.of(cgroup);
    } catch (IOException e) {
      cgroup.close();
      throw new IOException("cannot set up its cgroup: " + FileFailure.describe(e), e);
    }
  }

  private static Path named(CgroupFiles files, String folder) throws IOException {
    Path top = Path.of(folder).normalize();
    // The root of all cgroups has no cgroup.type, and is nobody's to give.
    if (!top.isAbsolute() || !files.exists(top.resolve("cgroup.type"))) {
      throw new IOException(
          SETTING + " must be \"off\" or the folder of a cgroup v2, not \"" + folder + "\"");
    }
    return top;
  }

  /** Root can write to every cgroup, so that being able to is no sign of delegation. */
  private static Path delegated(CgroupFiles files) throws IOException {
    if (!files.exists(MOUNT.resolve("cgroup.controllers"))) {
      throw new IOException("the machine does not use cgroup v2");
    }
    Path own =
        files
            .read(MEMBERSHIP)
            .lines()
            .filter(line -> line.startsWith("0::/"))
            .findFirst()
            .map(line -> MOUNT.resolve(line.substring("0::/".length())).normalize())
            .filter(path -> path.startsWith(MOUNT))
            .orElse(null);
    if (own != null && own.endsWith(OWN) && !files.isDelegated(own)) {
      own = own.getParent();
    }
    if (own == null || !files.isDelegated(own)) {
      throw new IOException(
          "the tile's process has no delegated cgroup; retile@.service gives it one");
    }
    return own;
  }

  /** A cgroup that holds strangers was delegated to them, as to a CI runner that started this. */
  private static void moveIn(CgroupFiles files, Path top) throws IOException {
    if (!files.exists(top.resolve("cgroup.kill"))) {
      throw new IOException("limits need Linux 5.14 or later");
    }
    Path own = top.resolve(OWN);
    String self = Long.toString(ProcessHandle.current().pid());
    if (processes(files, own).contains(self)) {
      return;
    }
    List<String> present = new ArrayList<>(processes(files, top));
    present.addAll(processes(files, own));
    if (!present.stream().allMatch(self::equals)) {
      throw new IOException("the tile's process shares the cgroup " + top + " with others");
    }
    if (!files.exists(own)) {
      files.create(own);
    }
    files.write(own.resolve("cgroup.procs"), self);
  }

  private static List<String> processes(CgroupFiles files, Path cgroup) throws IOException {
    return files.exists(cgroup)
        ? files.read(cgroup.resolve("cgroup.procs")).lines().toList()
        : List.of();
  }

  private static Map<String, String> enableControllers(CgroupFiles files, Path top)
      throws IOException {
    Map<String, String> unenforced = new LinkedHashMap<>();
    List<String> offered = List.of(files.read(top.resolve("cgroup.controllers")).split(" "));
    for (String controller : RESOURCES) {
      try {
        if (!offered.contains(controller)) {
          throw new IOException(whyMissing(files, controller));
        }
        files.write(top.resolve("cgroup.subtree_control"), "+" + controller);
      } catch (IOException e) {
        unenforced.put(controller, FileFailure.describe(e));
      }
    }
    if (!unenforced.containsKey(CPU)) {
      files.write(top.resolve(OWN).resolve("cpu.weight"), OWN_CPU_WEIGHT);
      if (!files.exists(top.resolve(OWN).resolve("cpu.max"))) {
        unenforced.put(CPU, "the kernel was built without CONFIG_CFS_BANDWIDTH");
      }
    }
    return unenforced;
  }

  private static String whyMissing(CgroupFiles files, String controller) throws IOException {
    Path all = MOUNT.resolve("cgroup.controllers");
    return files.exists(all) && !List.of(files.read(all).split(" ")).contains(controller)
        ? "the kernel's " + controller + " controller is off; boot with cgroup_enable=" + controller
        : "the " + controller + " controller is not delegated to the tile's process";
  }
}
