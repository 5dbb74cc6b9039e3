package retile.tile.plan;

import java.util.Collections;
import java.util.Comparator;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import retile.api.model.Instance;

/**
 * The state of the platform, as one allocator sees it or as a plan was solved for.
 *
 * @param faulty the faulty tiles, ascending. A removed tile stays among them once it is silent.
 * @param blamed those among them that gave wrong outputs
 * @param links the faulty links between healthy tiles, by their numbers
 * @param incarnations for each tile that has lost its state, the number that it drew afterwards
 * @param leaving the healthy tiles that are shutting down
 * @param operatorSettings the drained tiles and the applications
 * @param faultyMembers the faulty tiles that stay members, ascending
 * @param deathCounts by the name of each instance under which a tile has lately died
 * @param active the active replica of each standby application in which that is not replica 1
 * @param avoidances by the name of each application whose nodes have moved for failing
 */
public record View(
    List<Integer> faulty,
    List<Integer> blamed,
    List<Integer> links,
    Map<Integer, Long> incarnations,
    List<Integer> leaving,
    OperatorSettings operatorSettings,
    List<Integer> faultyMembers,
    Map<String, DeathCount> deathCounts,
    Map<String, Integer> active,
    Map<String, Avoidance> avoidances) {
  /** Copies the collections. */
  public View {
    faulty = List.copyOf(faulty);
    blamed = List.copyOf(blamed);
    links = List.copyOf(links);
    incarnations = Collections.unmodifiableMap(new TreeMap<>(incarnations));
    leaving = List.copyOf(leaving);
    faultyMembers = List.copyOf(faultyMembers);
    deathCounts = Collections.unmodifiableMap(new TreeMap<>(deathCounts));
    active = Collections.unmodifiableMap(new TreeMap<>(active));
    avoidances = Collections.unmodifiableMap(new TreeMap<>(avoidances));
  }

  /** Describes a platform whose members are its healthy tiles, with no deaths counted. */
  public View(
      List<Integer> faulty,
      List<Integer> blamed,
      List<Integer> links,
      Map<Integer, Long> incarnations,
      List<Integer> leaving,
      OperatorSettings operatorSettings) {
    this(
        faulty,
        blamed,
        links,
        incarnations,
        leaving,
        operatorSettings,
        List.of(),
        Map.of(),
        Map.of(),
        Map.of());
  }

  /** Returns this view with other faulty members. */
  public View withFaultyMembers(List<Integer> tiles) {
    return copy(tiles, deathCounts, active, avoidances);
  }

  /** Returns this view with other death counts. */
  public View withDeathCounts(Map<String, DeathCount> counts) {
    return copy(faultyMembers, counts, active, avoidances);
  }

  /** Returns this view with other active replicas. */
  public View withActive(Map<String, Integer> replicas) {
    return replicas.equals(active) ? this : copy(faultyMembers, deathCounts, replicas, avoidances);
  }

  /** Returns this view with other avoidances. */
  public View withAvoidances(Map<String, Avoidance> others) {
    return others.equals(avoidances) ? this : copy(faultyMembers, deathCounts, active, others);
  }

  /** Returns this view with another avoidance for one application. */
  public View withAvoidance(String application, Avoidance avoidance) {
    Map<String, Avoidance> others = new TreeMap<>(avoidances);
    others.compute(application, (name, old) -> avoidance.equals(Avoidance.NONE) ? null : avoidance);
    return withAvoidances(others);
  }

  /** Returns what has been done about the failures of an application. */
  public Avoidance avoidance(String application) {
    return avoidances.getOrDefault(application, Avoidance.NONE);
  }

  /** Returns the number of the active replica of a standby application. */
  public int activeReplica(String application) {
    return active.getOrDefault(application, 1);
  }

  /** Returns whether an instance is the active replica of a standby application. */
  public boolean isActive(Instance instance) {
    return instance.application().supervision().standby()
        && instance.replica() == activeReplica(instance.application().name());
  }

  /** Returns the name of the active instance of each standby application. */
  public Map<String, String> activeInstances() {
    Map<String, String> names = new TreeMap<>();
    byPriority().stream()
        .filter(this::isActive)
        .forEach(instance -> names.put(instance.application().name(), instance.name()));
    return names;
  }

  /**
   * Returns the instances in the order in which they get room: an active replica before the others
   * of its application.
   */
  public List<Instance> byPriority() {
    return operatorSettings.applications().stream()
        .flatMap(
            application ->
                application.instances().stream()
                    .sorted(Comparator.comparing(instance -> !isActive(instance))))
        .toList();
  }

  /** Returns the names of the instances that a plan must drop. */
  public List<String> held() {
    return deathCounts.keySet().stream().filter(this::isHeld).toList();
  }

  /** Returns whether a plan must drop an instance. */
  public boolean isHeld(String instance) {
    DeathCount count = deathCounts.get(instance);
    return count != null && count.held();
  }

  /** Returns whether a tile is faulty. */
  public boolean isFaulty(int tile) {
    return Collections.binarySearch(faulty, tile) >= 0;
  }

  /** Returns whether a tile is to take no node. */
  public boolean isCordoned(int tile) {
    return operatorSettings
            .revision()
            .filter(revision -> !revision.index().isTile(tile))
            .isPresent()
        || Collections.binarySearch(operatorSettings.drained(), tile) >= 0
        || Collections.binarySearch(leaving, tile) >= 0;
  }

  /** Returns the incarnation of a tile that may vote. The first is 0. */
  public long incarnation(int tile) {
    return incarnations.getOrDefault(tile, 0L);
  }

  private View copy(
      List<Integer> members,
      Map<String, DeathCount> counts,
      Map<String, Integer> replicas,
      Map<String, Avoidance> others) {
    return new View(
        faulty,
        blamed,
        links,
        incarnations,
        leaving,
        operatorSettings,
        members,
        counts,
        replicas,
        others);
  }
}
