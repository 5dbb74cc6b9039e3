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
import retile.api.model.Configuration;
import retile.api.model.Faults;
import retile.api.model.Instance;
import retile.api.model.Link;
import retile.api.model.Plan;
import retile.api.model.Platform;
import retile.api.model.Problem;
import retile.api.model.SystemSpec;
import retile.api.status.Epoch;

/**
 * A system's peers by position, under one of its configurations. Methods that take a view use that
 * view's configuration. Immutable.
 */
public final class PeerIndex {
  private final SystemSpec firstSystem;
  private final ConfigurationIndex first;
  private final List<Instance> instances;
  private final Map<String, Integer> ranks;
  private final View origin;
  private final ConfigurationIndex current;

  /**
   * The newest configuration that is known to be committed. It names the peers that are not yet in
   * the current one.
   */
  private final ConfigurationIndex newest;

  private final ProtocolIntervals intervals;

  /** Indexes the system that a generation begins with. */
  public PeerIndex(SystemSpec system) {
    this(system, Set.of());
  }

  /** Indexes a system in which some tiles have no vote on the first plan. */
  public PeerIndex(SystemSpec system, Set<String> absent) {
    firstSystem = system;
    first = new ConfigurationIndex(Configuration.of(system), null);
    current = first;
    newest = first;
    intervals = first.intervals();
    instances = system.problem().instances();
    ranks = new HashMap<>();
    instances.forEach(instance -> ranks.put(instance.name(), ranks.size()));
    List<Integer> faulty = absent.stream().map(first::position).sorted().toList();
    origin =
        new View(
            faulty,
            List.of(),
            List.of(),
            Map.of(),
            List.of(),
            OperatorSettings.of(system.problem()));
  }

  private PeerIndex(
      PeerIndex base,
      ConfigurationIndex current,
      ConfigurationIndex newest,
      ProtocolIntervals intervals) {
    firstSystem = base.firstSystem;
    first = base.first;
    instances = base.instances;
    ranks = base.ranks;
    origin = base.origin;
    this.current = current;
    this.newest = newest;
    this.intervals = intervals;
  }

  /** Returns the peers under a view's configuration. */
  public PeerIndex under(View view) {
    return under(view.operatorSettings());
  }

  /** Returns the peers under the configuration that some settings put in force. */
  @SuppressWarnings("ReferenceEquality") // It only saves a copy.
  public PeerIndex under(OperatorSettings settings) {
    ConfigurationIndex index = indexOf(settings);
    return index == current && intervals == index.intervals()
        ? this
        : new PeerIndex(this, index, newest, index.intervals());
  }

  /**
   * Returns these peers, with the names of a committed configuration if that is the newest so far.
   */
  public PeerIndex knowing(Configuration committed) {
    return committed.revision() <= newest.revision()
        ? this
        : new PeerIndex(this, current, first.revised(committed), intervals);
  }

  /** Returns these peers with other intervals than their configuration's. */
  public PeerIndex timedBy(ProtocolIntervals other) {
    return new PeerIndex(this, current, newest, other);
  }

  /** Returns the configuration that some settings put in force. */
  public ConfigurationIndex indexOf(OperatorSettings settings) {
    return settings.revision().isPresent() ? settings.revision().get().index() : first;
  }

  /** Returns the system that the generation began with. */
  public SystemSpec firstSystem() {
    return firstSystem;
  }

  public Configuration configuration() {
    return current.configuration();
  }

  public Platform platform() {
    return configuration().platform();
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

  /** Returns the number of positions, those of removed peers included. */
  public int size() {
    return current.size();
  }

  /** Returns the platform's tiles in a new set. */
  public BitSet tiles() {
    return current.tiles();
  }

  /** Returns the platform's tiles and the removed ones in a new set. */
  public BitSet tilesEver() {
    return current.tilesEver();
  }

  /** Returns whether a peer is a tile of the platform. */
  public boolean isTile(int peer) {
    return current.isTile(peer);
  }

  /**
   * Returns whether a tile was not in the first system, so that it began with no state and no vote.
   */
  public boolean isAdded(int tile) {
    return tile >= first.size();
  }

  /** Returns whether a peer is a device, or has been one. */
  public boolean isDevice(int peer) {
    return (peer < size() ? current : newest).isDevice(peer);
  }

  /**
   * Returns whether a peer has a name here. One that has none joined after the newest change that
   * is known.
   */
  public boolean isKnown(int peer) {
    return peer < Math.max(size(), newest.size());
  }

  /** Returns the numbers of the platform's links, ascending. */
  public List<Integer> links() {
    return current.links();
  }

  /** Returns whether the platform has the link of a number. */
  public boolean hasLink(int link) {
    return current.link(link) != null;
  }

  /** Returns the tile at end 0 or 1 of a link. */
  public int end(int link, int which) {
    return current.end(link, which);
  }

  /** Returns a peer's neighbours. Only the platform's tiles have any. */
  public int[] neighbours(int peer) {
    return current.neighbours(peer);
  }

  /** Returns a peer's name, or its position if it is not known. */
  public String name(int peer) {
    return isKnown(peer) ? (peer < size() ? current : newest).name(peer) : "#" + peer;
  }

  public List<String> names(List<Integer> peers) {
    return peers.stream().map(this::name).toList();
  }

  /** Returns a peer's position, or -1 if the system has never had one of that name. */
  public int position(String name) {
    int position = current.position(name);
    return position < 0 && newest.position(name) >= size() ? newest.position(name) : position;
  }

  /** Returns those of a view's faults that concern this platform. */
  public Faults faults(View view) {
    Set<Link> links = new LinkedHashSet<>();
    view.links().stream()
        .flatMap(link -> Stream.ofNullable(current.link(link)))
        .forEach(links::add);
    return new Faults(new LinkedHashSet<>(tileNames(view.faulty())), links);
  }

  private List<String> tileNames(List<Integer> peers) {
    return peers.stream().filter(this::isTile).map(this::name).toList();
  }

  /**
   * Returns the allocation problem for a view, in which applications keep off the tiles that they
   * avoid.
   */
  public Problem problem(View view, Plan previous) {
    PeerIndex own = under(view);
    Set<String> cordoned = new LinkedHashSet<>(own.tileNames(view.operatorSettings().drained()));
    cordoned.addAll(own.tileNames(view.leaving()));
    return new Problem(
            own.platform(),
            view.operatorSettings().applications(),
            own.faults(view),
            cordoned,
            previous)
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
        .forEach(
            (application, avoidance) ->
                tiles.put(application, under(view).tileNames(avoidance.tiles())));
    return tiles;
  }

  /**
   * Returns whether a view has a region. That takes two healthy tiles with a live link, or on a
   * shared platform one healthy tile that is not cordoned.
   */
  public boolean hasRegion(View view) {
    PeerIndex own = under(view);
    for (int tile = 0; own.platform().isShared() && tile < own.size(); tile++) {
      if (own.isTile(tile) && !view.isFaulty(tile) && !view.isCordoned(tile)) {
        return true;
      }
    }
    for (int link : own.links()) {
      if (!view.isFaulty(end(link, 0))
          && !view.isFaulty(end(link, 1))
          && Collections.binarySearch(view.links(), link) < 0) {
        return true;
      }
    }
    return false;
  }

  /**
   * Returns the tiles that a view does not hold for faulty, in a new set. A removed tile is among
   * them for as long as it answers, since it may still run nodes.
   */
  public BitSet healthy(View view) {
    BitSet healthy = under(view).tilesEver();
    view.faulty().forEach(healthy::clear);
    return healthy;
  }

  /** Returns the tiles that decide the plan after a view's, in a new set. */
  public BitSet members(View view) {
    BitSet members = under(view).tiles();
    view.faulty().forEach(members::clear);
    view.faultyMembers().forEach(members::set);
    return members;
  }

  /** Returns the number below which the members do not fall. */
  public int minMembers() {
    return Math.min(configuration().minMembers(), platform().tiles().size());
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
    PeerIndex own = under(decision.view());
    List<String> cordoned =
        own.platform().tiles().stream().filter(problem.cordoned()::contains).toList();
    return Optional.of(
        new Epoch(
            decision.epoch(),
            result,
            problem.faults(),
            own.tileNames(decision.view().blamed()),
            cordoned,
            own.tileNames(decision.view().operatorSettings().drained()),
            decision.view().operatorSettings().applications(),
            own.tileNames(decision.view().faultyMembers()),
            decision.view().held(),
            decision.view().activeInstances(),
            avoided(decision.view()),
            decision
                .view()
                .operatorSettings()
                .revision()
                .map(revision -> revision.index().configuration())));
  }
}
