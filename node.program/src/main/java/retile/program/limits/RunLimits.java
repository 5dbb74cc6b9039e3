package retile.program.limits;

import java.nio.file.Path;
import java.util.Optional;

/** What the kernel enforces on one run. Closing it says that the run has ended. */
public final class RunLimits implements AutoCloseable {
  private final Optional<ProgramCgroup> cgroup;
  private final Optional<Watchdog.Cover> cover;

  RunLimits(Optional<ProgramCgroup> cgroup, Optional<Watchdog.Cover> cover) {
    this.cgroup = cgroup;
    this.cover = cover;
  }

  /** Returns the folder of the cgroup that a program must enter before its first instruction. */
  public Optional<Path> cgroup() {
    return cgroup.map(ProgramCgroup::folder);
  }

  /**
   * Returns a clause such as ", killed because the machine ran out of memory", or else the empty
   * text.
   */
  public String outOfMemory() {
    return cgroup.flatMap(ProgramCgroup::outOfMemory).map(why -> ", killed " + why).orElse("");
  }

  @Override
  public void close() {
    cgroup.ifPresent(ProgramCgroup::close);
    cover.ifPresent(Watchdog.Cover::close);
  }
}
