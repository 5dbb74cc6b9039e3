package retile.api.status;

import java.util.ArrayList;
import java.util.Collections;
import java.util.HashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.TreeMap;
import retile.api.allocation.Result;
import retile.api.model.Application;
import retile.api.model.Configuration;
import retile.api.model.Faults;
import retile.api.model.Instance;
import retile.api.model.Plan;
import retile.api.model.Platform;
import retile.api.model.Problem;

/**
 * A committed plan and what it was solved for.
 *
 * @param number counts from 1; each epoch is solved with the one before as its previous plan
 * @param result the plan; solver and time are those of the allocator that announced it
 * @param faults what did not work, by position; blamed tiles included
 * @param blamed the faulty tiles that gave wrong outputs
 * @param cordoned the tiles that took no node: the drained ones, and those that were shutting down
 * @param drained the tiles that an operator or the system file keeps free
 * @param applications what was to be placed: the system file's, until an operator applies others
 * @param faultyMembers the faulty tiles that stay members, so that there are {@code min-members}
 * @param held the instances that are dropped for a while, because tiles kept dying under them
 * @param active by the name of each {@code standby} application, the instance that is to be active
 * @param avoided by the name of each application that has moved for failing, the tiles that it
 *     keeps off. The list is empty once it has failed on all that it can move to.
 * @param configuration the platform and settings, once an operator has changed those that the
 *     generation began with
 * @param versions the versions of the applications, and what became of the last update
 */
public record Epoch(
    long number,
    Result result,
    Faults faults,
    List<String> blamed,
    List<String> cordoned,
    List<String> drained,
    List<Application> applications,
    List<String> faultyMembers,
    List<String> held,
    Map<String, String> active,
    Map<String, List<String>> avoided,
    Optional<Configuration> configuration,
    VersionHistory versions) {
  /** Copies the lists. */
  public Epoch {
    blamed = List.copyOf(blamed);
    cordoned = List.copyOf(cordoned);
    drained = List.copyOf(drained);
    applications = List.copyOf(applications);
    faultyMembers = List.copyOf(faultyMembers);
    held = List.copyOf(held);
    active = Collections.unmodifiableMap(new TreeMap<>(active));
    Map<String, List<String>> copies = new TreeMap<>(avoided);
    copies.replaceAll((application, tiles) -> List.copyOf(tiles));
    avoided = Collections.unmodifiableMap(copies);
  }

  /** Describes an epoch whose applications no order has changed. */
  public Epoch(
      long number,
      Result result,
      Faults faults,
      List<String> blamed,
      List<String> cordoned,
      List<String> drained,
      List<Application> applications,
      List<String> faultyMembers,
      List<String> held,
      Map<String, String> active,
      Map<String, List<String>> avoided,
      Optional<Configuration> configuration) {
    this(
        number,
        result,
        faults,
        blamed,
        cordoned,
        drained,
        applications,
        faultyMembers,
        held,
        active,
        avoided,
        configuration,
        VersionHistory.NONE);
  }

  /** Describes an epoch of the configuration that its generation began with. */
  public Epoch(
      long number,
      Result result,
      Faults faults,
      List<String> blamed,
      List<String> cordoned,
      List<String> drained,
      List<Application> applications,
      List<String> faultyMembers,
      List<String> held,
      Map<String, String> active,
      Map<String, List<String>> avoided) {
    this(
        number,
        result,
        faults,
        blamed,
        cordoned,
        drained,
        applications,
        faultyMembers,
        held,
        active,
        avoided,
        Optional.empty(),
        VersionHistory.NONE);
  }

  /** Describes an epoch with no standby application, in which no tile is avoided. */
  public Epoch(
      long number,
      Result result,
      Faults faults,
      List<String> blamed,
      List<String> cordoned,
      List<String> drained,
      List<Application> applications,
      List<String> faultyMembers,
      List<String> held) {
    this(
        number,
        result,
        faults,
        blamed,
        cordoned,
        drained,
        applications,
        faultyMembers,
        held,
        Map.of(),
        Map.of());
  }

  /** Describes an epoch whose members are its healthy tiles, and which holds no instance back. */
  public Epoch(
      long number,
      Result result,
      Faults faults,
      List<String> blamed,
      List<String> cordoned,
      List<String> drained,
      List<Application> applications) {
    this(number, result, faults, blamed, cordoned, drained, applications, List.of(), List.of());
  }

  /** Returns this epoch with the versions of its applications. */
  public Epoch withVersions(VersionHistory history) {
    return new Epoch(
        number,
        result,
        faults,
        blamed,
        cordoned,
        drained,
        applications,
        faultyMembers,
        held,
        active,
        avoided,
        configuration,
        history);
  }

  /** Returns the platform that the plan is for, given the one that its generation began with. */
  public Platform platform(Platform first) {
    return configuration.map(Configuration::platform).orElse(first);
  }

  /** Returns the tiles that decide the next plan, in the order in which they became tiles. */
  public List<String> members(Platform first) {
    return configuration.map(Configuration::processes).orElse(first.tiles()).stream()
        .filter(process -> platform(first).position(process) >= 0)
        .filter(tile -> !faults.tiles().contains(tile) || faultyMembers.contains(tile))
        .toList();
  }

  /**
   * Returns whether an instance is held back, or its application has moved for failing. {@link
   * Order.Release} ends both.
   */
  public boolean restricts(String instance) {
    return held.contains(instance)
        || applications.stream()
            .filter(application -> avoided.containsKey(application.name()))
            .flatMap(application -> application.instances().stream())
            .anyMatch(each -> each.name().equals(instance));
  }

  /**
   * Returns the problem that was solved on {@link #platform}, apart from its previous plan. The
   * {@link #avoided} tiles are taken out of each application's {@code only}.
   */
  public Problem problem(Platform first) {
    return new Problem(
            platform(first), applications, faults, new LinkedHashSet<>(cordoned), Plan.EMPTY)
        .avoiding(avoided);
  }

  /**
   * Returns the node that the plan gives each tile in use, in a new map. Of several on a shared
   * tile, it is the first of {@link #nodesByTile}.
   */
  public Map<String, TileStatus.Running> nodes() {
    Map<String, TileStatus.Running> first = new HashMap<>();
    nodesByTile().forEach((tile, nodes) -> first.put(tile, nodes.get(0)));
    return first;
  }

  /**
   * Returns the nodes that the plan gives each tile in use, highest priority first, in a new map.
   */
  public Map<String, List<TileStatus.Running>> nodesByTile() {
    Map<String, List<TileStatus.Running>> byTile = new HashMap<>();
    for (Application application : applications) {
      for (Instance instance : application.instances()) {
        List<String> tiles = result.plan().tilesOf(instance.name());
        for (int node = 0; node < tiles.size(); node++) {
          String name = application.nodes().get(node);
          byTile
              .computeIfAbsent(tiles.get(node), tile -> new ArrayList<>())
              .add(new TileStatus.Running(instance.name(), name));
        }
      }
    }
    return byTile;
  }
}
