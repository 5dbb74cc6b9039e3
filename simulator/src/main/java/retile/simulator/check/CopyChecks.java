package retile.simulator.check;

import java.util.HashMap;
import java.util.HashSet;
import java.util.LinkedHashSet;
import java.util.Map;
import java.util.Set;
import java.util.TreeMap;
import java.util.function.Consumer;
import retile.simulator.virtual.VirtualRun;
import retile.tile.plan.NodeId;

/** Checks what really runs: one copy of what is fenced, ever higher tokens, and {@code after}. */
final class CopyChecks {
  private final Consumer<InvariantViolation> violations;
  private final Set<VirtualRun> fenced = new LinkedHashSet<>();
  private final Map<NodeId, Long> copyTokens = new HashMap<>();
  private final Map<String, Map<Integer, Long>> activationTokens = new HashMap<>();

  private final Set<NodeId> onceReady = new HashSet<>();
  private final Set<String> onceReadyApplications = new HashSet<>();

  CopyChecks(Consumer<InvariantViolation> violations) {
    this.violations = violations;
  }

  void onLaunch(VirtualRun run) {
    for (String awaited : run.application().supervision().after()) {
      if (!onceReadyApplications.contains(awaited)) {
        violations.accept(
            new InvariantViolation(
                Invariant.START_ORDER, run.id() + " starts before " + awaited + " has been ready"));
      }
    }
    if (!run.application().supervision().fenced()) {
      return;
    }
    for (VirtualRun other : fenced) {
      if (other.id().equals(run.id())) {
        report(run, "starts while a copy runs on tile " + other.tile());
      }
    }
    fenced.add(run);
    Long before = copyTokens.put(run.id(), run.token());
    if (run.token() <= (before == null ? 0 : before)) {
      report(run, "starts with token " + run.token() + ", after a copy with " + before);
    }
  }

  void onReady(VirtualRun run) {
    onceReady.add(run.id());
    if (run.application().nodes().stream()
        .allMatch(node -> onceReady.contains(run.id().withNode(node)))) {
      onceReadyApplications.add(run.application().name());
    }
  }

  void onActivation(VirtualRun run) {
    if (!fenced.contains(run)) {
      return;
    }
    String application = run.application().name();
    int replica = run.id().replica();
    for (VirtualRun other : fenced) {
      if (other.isActive()
          && other.application().name().equals(application)
          && other.id().replica() != replica) {
        report(run, "becomes active while " + other.id() + " is active on tile " + other.tile());
      }
    }
    Map<Integer, Long> tokens =
        activationTokens.computeIfAbsent(application, unused -> new TreeMap<>());
    // The nodes of one replica become active in any order.
    tokens.forEach(
        (other, token) -> {
          if (other != replica && token >= run.token()) {
            report(
                run,
                "becomes active with token "
                    + run.token()
                    + ", after replica "
                    + other
                    + " with "
                    + token);
          }
        });
    tokens.merge(replica, run.token(), Math::max);
    copyTokens.merge(run.id(), run.token(), Math::max);
  }

  void onEnd(VirtualRun run) {
    fenced.remove(run);
  }

  private void report(VirtualRun run, String what) {
    violations.accept(
        new InvariantViolation(
            Invariant.ONE_COPY, run.id() + " on tile " + run.tile() + " " + what));
  }
}
