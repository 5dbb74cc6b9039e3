package retile.tile.plan;

import java.util.BitSet;
import java.util.Collections;
import java.util.HashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.TreeMap;
import java.util.stream.Stream;
import retile.api.allocation.Allocation;
import retile.api.allocation.Result;
import retile.api.allocation.Verdict;
import retile.api.model.FanSettings;
import retile.api.model.Faults;
import retile.api.model.Instance;
import retile.api.model.Link;
import retile.api.model.Plan;
import retile.api.model.Platform;
import retile.api.model.Problem;
import retile.api.model.SystemSpec;
import retile.api.status.Epoch;

/** A system's peers by position: the tiles, and after them the fan if there is one. */
public final class PeerIndex {
  private final SystemSpec system;
  private final Platform platform;
  private final ProtocolIntervals intervals;
  private final List<Instance> instances;
  private final Map<String, Integer> ranks = new HashMap<>();
  private final int tileCount;
  private final int[] linkEnds;
  private final View origin;

  /** Indexes a system. The result is immutable. */
  public PeerIndex(SystemSpec system) {
    this(system, Set.of());
  }

  /** Indexes a system in which some tiles have no vote on the first plan. */
  public PeerIndex(SystemSpec system, Set<String> absent) {
    this.system = system;
    platform = system.problem().platform();
    tileCount = platform.tiles().size();
    intervals = ProtocolIntervals.of(system.timing());
    instances = system.problem().instances();
    instances.forEach(instance -> ranks.put(instance.name(), ranks.size()));
    linkEnds =
        platform.links().stream()
            .flatMap(link -> Stream.of(link.a(), link.b()))
            .mapToInt(platform::position)
            .toArray();
    List<Integer> faulty = absent.stream().map(platform::position).sorted().toList();
    origin =
        new View(
            faulty,
            List.of(),
            List.of(),
            Map.of(),
            List.of(),
            OperatorSettings.of(system.problem()));
  }

  public SystemSpec system() {
    return system;
  }

  public ProtocolIntervals intervals() {
    return intervals;
  }

  /** Returns the view of epoch 0. */
  public View origin() {
    return origin;
  }

  /** Returns the system file's instances. Those in force are a {@link EpochState}'s. */
  public List<Instance> instances() {
    return instances;
  }

  /** Returns an instance's place among the system file's, or -1 if the file lacks it. */
  public int rank(String instance) {
    return ranks.getOrDefault(instance, -1);
  }

  public int tileCount() {
    return tileCount;
  }

  public int size() {
    return tileCount() + (system.fan().isPresent() ? 1 : 0);
  }

  public int linkCount() {
    return linkEnds.length / 2;
  }

  /** Returns the tile at end 0 or 1 of a link. */
  public int end(int link, int which) {
    return linkEnds[2 * link + which];
  }

  /** Returns a peer's neighbours. The fan has none. */
  public int[] neighbours(int peer) {
    return peer < tileCount() ? platform.neighbours(peer) : new int[0];
  }

  public String name(int peer) {
    return peer < tileCount() ? platform.tiles().get(peer) : FanSettings.NODE;
  }

  public List<String> names(List<Integer> peers) {
    return peers.stream().map(this::name).toList();
  }

  /** Returns a peer's position, or -1 if the system has none of that name. */
  public int position(String name) {
    return size() > tileCount() && name.equals(FanSettings.NODE)
        ? tileCount()
        : platform.position(name);
  }

  /**
   * Returns the allocation problem for a view, in which applications keep off the tiles that they
   * avoid.
   */
  public Problem problem(View view, Plan previous) {
    Set<Link> links = new LinkedHashSet<>();
    view.links().forEach(link -> links.add(platform.links().get(link)));
    Faults faults = new Faults(new LinkedHashSet<>(names(view.faulty())), links);
    Set<String> cordoned = new LinkedHashSet<>(names(view.operatorSettings().drained()));
    cordoned.addAll(names(view.leaving()));
    return new Problem(platform, view.operatorSettings().applications(), faults, cordoned, previous)
        .avoiding(avoided(view))
        .avoiding(taken(view, previous));
  }

  /**
   * Moving one node of a neighbour may be fewer moves than moving the whole of an instance that
   * fails.
   */
  private static Map<String, List<String>> taken(View view, Plan previous) {
    Map<String, List<String>> tiles = new TreeMap<>();
    view.avoidances()
        .forEach(
            (application, avoidance) -> {
              if (avoidance.freeTilesOnly()) {
                tiles.put(
                    application,
                    view.byPriority().stream()
                        .filter(other -> !other.application().name().equals(application))
                        .flatMap(other -> previous.tilesOf(other.name()).stream())
                        .toList());
              }
            });
    return tiles;
  }

  /** Returns the names of the tiles that a view has each application avoid. */
  public Map<String, List<String>> avoided(View view) {
    Map<String, List<String>> tiles = new TreeMap<>();
    view.avoidances()
        .forEach((application, avoidance) -> tiles.put(application, names(avoidance.tiles())));
    return tiles;
  }

  /**
   * Returns whether a view has a region. That takes two healthy tiles with a live link, or on a
   * shared platform one healthy tile that is not cordoned.
   */
  public boolean hasRegion(View view) {
    for (int tile = 0; platform.isShared() && tile < tileCount; tile++) {
      if (!view.isFaulty(tile) && !view.isCordoned(tile)) {
        return true;
      }
    }
    for (int link = 0; link < linkCount(); link++) {
      if (!view.isFaulty(end(link, 0))
          && !view.isFaulty(end(link, 1))
          && Collections.binarySearch(view.links(), link) < 0) {
        return true;
      }
    }
    return false;
  }

  /** Returns the tiles that a view does not hold for faulty, in a new set. */
  public BitSet healthy(View view) {
    BitSet healthy = new BitSet();
    healthy.set(0, tileCount());
    view.faulty().forEach(healthy::clear);
    return healthy;
  }

  /** Returns the number below which the members do not fall. */
  public int minMembers() {
    return Math.min(system.minMembers(), tileCount());
  }

  /** Runs the checker on a proposal, against the input that it carries. Nothing if it fails. */
  public Optional<Epoch> check(Allocation allocation, Proposal proposal) {
    Decision decision = proposal.decision();
    Problem problem = problem(decision.view(), decision.previous());
    if (!(allocation.check(problem, decision.plan()) instanceof Verdict.Valid valid)
        || decision.plan().placement().keySet().stream().anyMatch(decision.view()::isHeld)) {
      return Optional.empty();
    }
    Result result =
        new Result(
            decision.plan(),
            valid.score(),
            proposal.optimal(),
            proposal.solver(),
            proposal.millis());
    List<String> cordoned = platform.tiles().stream().filter(problem.cordoned()::contains).toList();
    return Optional.of(
        new Epoch(
                decision.epoch(),
                result,
                problem.faults(),
                names(decision.view().blamed()),
                cordoned,
                names(decision.view().operatorSettings().drained()),
                decision.view().operatorSettings().applications(),
                names(decision.view().faultyMembers()),
                decision.view().held(),
                decision.view().activeInstances(),
                avoided(decision.view()))
            .withVersions(decision.view().operatorSettings().updates().history()));
  }
}
