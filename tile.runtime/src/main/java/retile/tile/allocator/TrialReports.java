package retile.tile.allocator;

import java.util.BitSet;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeMap;
import java.util.function.Predicate;
import retile.api.model.Application;
import retile.api.model.Instance;
import retile.api.status.AppliedVersion;
import retile.tile.net.PeerEndpoint;
import retile.tile.plan.EpochState;
import retile.tile.plan.OperatorSettings;
import retile.tile.plan.UpdateState;
import retile.tile.wire.Message;

/**
 * What the tiles have lately said of their nodes: which were failing before an update, and whether
 * its trial is passed.
 */
final class TrialReports {
  private record ReceivedTrial(Message.TrialReport report, long at) {}

  private final PeerEndpoint endpoint;
  private final Map<Integer, ReceivedTrial> heard = new TreeMap<>();

  TrialReports(PeerEndpoint endpoint) {
    this.endpoint = endpoint;
  }

  void onReport(int tile, Message.TrialReport report) {
    heard.put(tile, new ReceivedTrial(report, endpoint.now()));
  }

  /**
   * Returns the settings in force, with the trial ended if every placed node on trial has passed. A
   * dropped instance is not waited for, unless a fault since the trial began may have left its
   * application with no replica to judge it by.
   */
  OperatorSettings endIfPassed(EpochState epochState) {
    OperatorSettings settings = epochState.view().operatorSettings();
    UpdateState updates = settings.updates();
    if (!updates.isOnTrial()) {
      return settings;
    }
    Set<Integer> passed = new HashSet<>();
    current()
        .forEach(
            (tile, last) -> {
              if (last.report().passed() && last.report().epoch() == epochState.epoch()) {
                passed.add(tile);
              }
            });
    boolean newFaults = epochState.view().faultCount() > updates.faults();
    Predicate<Instance> isDropped =
        instance -> epochState.plan().tilesOf(instance.name()).isEmpty();
    boolean done =
        epochState.instances().stream()
            .filter(updates::judges)
            .allMatch(
                instance ->
                    isDropped.test(instance)
                        ? !epochState.view().isHeld(instance.name())
                            && !(newFaults
                                && instance.application().instances().stream().allMatch(isDropped))
                        : epochState.nodesOf(instance.name()).stream()
                            .map(epochState::tileOf)
                            .allMatch(passed::contains));
    return done
        ? settings.withUpdates(
            updates.ended(AppliedVersion.Outcome.GOOD, ""), settings.applications())
        : settings;
  }

  /**
   * Returns requested settings in which a new trial excuses the replicas that fail now, unless the
   * trial before it has made them fail.
   */
  OperatorSettings excuseFailing(EpochState epochState, OperatorSettings requested) {
    UpdateState updates = requested.updates();
    if (!updates.isOnTrial() || updates.history().equals(epochState.updates().history())) {
      return requested;
    }
    Set<String> failing = new HashSet<>(epochState.view().held());
    current().values().forEach(last -> failing.addAll(last.report().failing()));
    Map<String, Application> before = new HashMap<>();
    epochState
        .view()
        .operatorSettings()
        .applications()
        .forEach(each -> before.put(each.name(), each));
    Map<String, List<Integer>> changed = new TreeMap<>(updates.changed());
    for (Application application : requested.applications()) {
      Application old = before.get(application.name());
      if (old != null
          && !(epochState.updates().isOnTrial()
              && epochState.updates().changed().containsKey(old.name()))) {
        List<Instance> down =
            old.instances().stream().filter(each -> failing.contains(each.name())).toList();
        boolean noneWorks =
            !down.isEmpty()
                && old.instances().stream()
                    .allMatch(
                        each ->
                            down.contains(each)
                                || epochState.plan().tilesOf(each.name()).isEmpty());
        changed.replace(
            old.name(),
            (noneWorks ? application.instances() : down).stream().map(Instance::replica).toList());
      }
    }
    // A tile that the same order adds is faulty until its machine is started.
    BitSet added = epochState.peers().under(requested).tiles();
    added.andNot(epochState.peers().tiles());
    return requested.withUpdates(
        new UpdateState(
            updates.history(), changed, epochState.view().faultCount() + added.cardinality()),
        requested.applications());
  }

  private Map<Integer, ReceivedTrial> current() {
    heard
        .values()
        .removeIf(
            last -> endpoint.now() - last.at() >= endpoint.peers().intervals().timeoutMillis());
    return heard;
  }
}
