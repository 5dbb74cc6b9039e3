package retile.cluster.client;

import java.util.Comparator;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import retile.api.model.Platform;
import retile.api.status.Epoch;
import retile.api.status.TileStatus;
import retile.cluster.folder.Generation;
import retile.cluster.request.PeerReport;
import retile.file.Text;

/**
 * What the nodes of a cluster said at one time.
 *
 * @param generation the cluster's
 * @param reports of the peers that answered, in the system's order
 * @param unreadable why the answers of others could not be read, or why they could not be asked
 */
public record ClusterStatus(
    Generation generation, Map<String, PeerReport> reports, Map<String, String> unreadable) {
  /** Returns the newest plan that any tile has. */
  public Optional<Epoch> newest() {
    return reports.values().stream()
        .flatMap(report -> report.epoch().stream())
        .max(Comparator.comparingLong(Epoch::number));
  }

  /** Returns the tiles that decide the next plan, whether they answered or not. */
  public List<String> members() {
    Platform platform = generation.system().problem().platform();
    return newest().map(epoch -> epoch.members(platform)).orElseGet(generation::firstMembers);
  }

  /** Returns the members that are up and have a plan, those with the newest first. */
  public List<String> voters() {
    return members().stream()
        .filter(tile -> epochOf(tile) > 0)
        .sorted(Comparator.comparingLong(this::epochOf).reversed())
        .toList();
  }

  /** Returns whether enough tiles answered to commit another plan. */
  public boolean canPlan() {
    List<String> voters = voters();
    if (!Generation.isQuorum(members(), voters)) {
      return false;
    }
    List<String> allocators =
        Objects.requireNonNull(reports.get(voters.get(0))).tile().orElseThrow().allocators();
    return generation.system().standIns()
        || 2 * allocators.stream().filter(voters::contains).count() > allocators.size();
  }

  /** Says why {@link #canPlan} is false. */
  public String whyStuck() {
    if (newest().isEmpty()) {
      return "there is no plan yet; the first needs a majority of the tiles, each with its state from retile init";
    }
    return Generation.isQuorum(members(), voters())
        ? "no new plan can be made: most of the allocators are lost, and stand-ins are off"
        : "no new plan can be made: that needs a majority of the last plan's "
            + Text.count(members().size(), "member")
            + ", and "
            + voters().size()
            + " can vote";
  }

  private long epochOf(String tile) {
    return Optional.ofNullable(reports.get(tile))
        .flatMap(PeerReport::tile)
        .filter(TileStatus::up)
        .flatMap(TileStatus::epoch)
        .map(Epoch::number)
        .orElse(0L);
  }
}
