package retile.program.limits;

import java.io.IOException;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.TimeUnit;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;
import retile.api.host.EventSink;
import retile.api.model.Application;
import retile.api.node.NodeContext;
import retile.api.run.RunContext;

/** What the kernel enforces on the nodes of one tile. */
public final class TileLimits implements AutoCloseable {
  private final CgroupTree cgroups;
  private final Optional<Watchdog> watchdog;

  private TileLimits(CgroupTree cgroups, Optional<Watchdog> watchdog) {
    this.cgroups = cgroups;
    this.watchdog = watchdog;
  }

  /**
   * Returns the limits of a tile that has its process to itself.
   *
   * @param settings gives null for a key that is not set
   */
  public static TileLimits open(Function<String, @Nullable String> settings, EventSink events) {
    return new TileLimits(
        CgroupTree.open(Optional.ofNullable(settings.apply(CgroupTree.SETTING))),
        Watchdog.configured(settings, events));
  }

  /** Returns those of a tile that shares its process, as in the demo. */
  public static TileLimits none() {
    return new TileLimits(CgroupTree.none("the tile has no process of its own"), Optional.empty());
  }

  /** Returns which of {@code cpu} and {@code memory} are not enforced, each with the reason. */
  public Map<String, String> unenforced() {
    return cgroups.unenforced();
  }

  /**
   * Prepares the limits of a run, which must start only if this returns.
   *
   * @throws IOException with a message for a person
   */
  public RunLimits prepare(RunContext context) throws IOException {
    NodeContext node = context.node();
    Application application = node.instance().application();
    Optional<ProgramCgroup> cgroup =
        application.program().isEmpty()
            ? Optional.empty()
            : cgroups.create(
                node.instance().name() + "-" + node.node(), application.needsOf(node.node()));
    if (watchdog.isEmpty() || context.leaseUntil().isEmpty()) {
      return new RunLimits(cgroup, Optional.empty());
    }
    try {
      return new RunLimits(
          cgroup,
          Optional.of(
              watchdog
                  .get()
                  .cover(
                      application,
                      () ->
                          TimeUnit.NANOSECONDS.toMillis(System.nanoTime())
                              < context.leaseUntil().orElseThrow())));
    } catch (IOException e) {
      cgroup.ifPresent(ProgramCgroup::close);
      throw e;
    }
  }

  @Override
  public void close() {
    watchdog.ifPresent(Watchdog::close);
  }
}
