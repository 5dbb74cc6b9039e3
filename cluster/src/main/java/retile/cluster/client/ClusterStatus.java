package retile.cluster.client;

import java.util.BitSet;
import java.util.Collection;
import java.util.Comparator;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.function.Predicate;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import retile.api.model.Configuration;
import retile.api.model.Link;
import retile.api.model.Platform;
import retile.api.model.Problem;
import retile.api.model.SystemSpec;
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
  private static final String NO_REGION =
      "no two healthy tiles have a live link: no plan is made, running nodes go on";

  /** Returns the newest plan that any tile has. */
  public Optional<Epoch> newest() {
    return reports.values().stream()
        .flatMap(report -> report.epoch().stream())
        .max(Comparator.comparingLong(Epoch::number));
  }

  /** Returns the platform and settings of the newest plan. */
  public Configuration configuration() {
    return newest()
        .flatMap(Epoch::configuration)
        .orElseGet(() -> Configuration.of(generation.system()));
  }

  /** Returns the platform of the newest plan. */
  public Platform platform() {
    Platform first = generation.system().problem().platform();
    return newest().map(epoch -> epoch.platform(first)).orElse(first);
  }

  /** Returns the system with the newest plan's configuration and applications. */
  public SystemSpec system() {
    return newest()
        .map(epoch -> configuration().system(Problem.of(platform(), epoch.applications())))
        .orElse(generation.system());
  }

  /** Returns the tiles that decide the next plan, whether they answered or not. */
  public List<String> members() {
    return newest().map(epoch -> epoch.members(platform())).orElseGet(generation::firstMembers);
  }

  /** Returns the members that are up and have a plan, those with the newest first. */
  public List<String> voters() {
    return members().stream()
        .filter(tile -> epochOf(tile) > 0)
        .sorted(Comparator.comparingLong(this::epochOf).reversed())
        .toList();
  }

  /** Returns the number below which the members do not fall. */
  public int minMembers() {
    return Math.min(configuration().minMembers(), platform().tiles().size());
  }

  /** Returns whether another plan can be made, which takes a quorum and a region. */
  public boolean canPlan() {
    return hasQuorum() && hasRegion();
  }

  /** Returns whether two healthy tiles answered whose link the newest plan does not call cut. */
  public boolean hasRegion() {
    return planningState().hasRegion();
  }

  /** Returns how many more tiles can fail; nothing if no plan can be made now. */
  public Optional<FailureMargin> margin() {
    return canPlan() ? planningState().margin() : Optional.empty();
  }

  /**
   * If planning has stopped or has no margin, returns sets of absent tiles of which any one would
   * put that right by coming back with its state.
   */
  public List<List<String>> remedies() {
    if (newest().isEmpty()) {
      return List.of();
    }
    return planningState().remedies(tilesWhere(tile -> !isUp(tile))).stream()
        .map(tiles -> tiles.stream().mapToObj(tiles()::get).toList())
        .toList();
  }

  /** Returns whether enough tiles answered to commit another plan. */
  public boolean hasQuorum() {
    List<String> voters = voters();
    if (!Generation.isQuorum(members(), voters)) {
      return false;
    }
    List<String> allocators = allocators();
    return configuration().standIns()
        || 2 * allocators.stream().filter(voters::contains).count() > allocators.size();
  }

  /** Says why {@link #canPlan} is false. */
  public String whyStuck() {
    if (newest().isEmpty()) {
      return "there is no plan yet; the first needs "
          + (hasRegion() ? "" : "two healthy tiles with a live link, and ")
          + "a majority of the tiles, each with its state from retile init";
    }
    if (hasQuorum()) {
      return NO_REGION;
    }
    return Generation.isQuorum(members(), voters())
        ? "no new plan can be made: most of the allocators are lost, and stand-ins are off"
        : "no new plan can be made: that needs a majority of the last plan's "
            + Text.count(members().size(), "member")
            + ", and "
            + voters().size()
            + " can vote"
            + (hasRegion() ? "" : "; also, " + NO_REGION);
  }

  private PlanningState planningState() {
    Platform platform = platform();
    Set<Link> cut = newest().map(epoch -> epoch.faults().links()).orElse(Set.of());
    List<BitSet> neighbours = Stream.generate(BitSet::new).limit(platform.tiles().size()).toList();
    Map<String, Integer> positions = new HashMap<>();
    tiles().forEach(tile -> positions.put(tile, positions.size()));
    for (Link link : platform.links()) {
      if (!cut.contains(link)) {
        int a = positions.getOrDefault(link.a(), -1);
        int b = positions.getOrDefault(link.b(), -1);
        neighbours.get(a).set(b);
        neighbours.get(b).set(a);
      }
    }
    List<String> blamed = newest().map(Epoch::blamed).orElse(List.of());
    return new PlanningState(
        neighbours,
        minMembers(),
        tilesIn(members()),
        tilesWhere(tile -> epochOf(tile) > 0),
        tilesWhere(tile -> isUp(tile) && !blamed.contains(tile)),
        configuration().standIns() ? Optional.empty() : Optional.of(tilesIn(allocators())),
        platform.isShared());
  }

  /** Returns the allocators of the next plan, as a tile with the newest one knows them. */
  private List<String> allocators() {
    return voters().stream()
        .findFirst()
        .flatMap(this::statusOf)
        .map(TileStatus::allocators)
        .orElse(List.of());
  }

  private BitSet tilesIn(Collection<String> names) {
    return tilesWhere(Set.copyOf(names)::contains);
  }

  private BitSet tilesWhere(Predicate<String> test) {
    List<String> all = tiles();
    BitSet found = new BitSet();
    IntStream.range(0, all.size()).filter(at -> test.test(all.get(at))).forEach(found::set);
    return found;
  }

  /** In the order in which they became tiles, since the earliest member breaks a tie. */
  private List<String> tiles() {
    Configuration now = configuration();
    return now.processes().stream().filter(name -> now.platform().position(name) >= 0).toList();
  }

  private boolean isUp(String tile) {
    return statusOf(tile).isPresent();
  }

  private Optional<TileStatus> statusOf(String tile) {
    return Optional.ofNullable(reports.get(tile)).flatMap(PeerReport::tile).filter(TileStatus::up);
  }

  private long epochOf(String tile) {
    return statusOf(tile).flatMap(TileStatus::epoch).map(Epoch::number).orElse(0L);
  }
}
