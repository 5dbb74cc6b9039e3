package retile.tile.plan;

import java.util.Collections;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;

/**
 * The state of the platform, as one allocator sees it or as a plan was solved for.
 *
 * @param faulty the faulty tiles, ascending
 * @param blamed those among them that gave wrong outputs
 * @param links the faulty links between healthy tiles, by their index on the platform
 * @param incarnations for each tile that has lost its state, the number that it drew afterwards
 * @param leaving the healthy tiles that are shutting down
 * @param operatorSettings the drained tiles and the applications
 * @param faultyMembers the faulty tiles that stay members, ascending
 * @param deathCounts by the name of each instance under which a tile has lately died
 */
public record View(
    List<Integer> faulty,
    List<Integer> blamed,
    List<Integer> links,
    Map<Integer, Long> incarnations,
    List<Integer> leaving,
    OperatorSettings operatorSettings,
    List<Integer> faultyMembers,
    Map<String, DeathCount> deathCounts) {
  /** Copies the collections. */
  public View {
    faulty = List.copyOf(faulty);
    blamed = List.copyOf(blamed);
    links = List.copyOf(links);
    incarnations = Collections.unmodifiableMap(new TreeMap<>(incarnations));
    leaving = List.copyOf(leaving);
    faultyMembers = List.copyOf(faultyMembers);
    deathCounts = Collections.unmodifiableMap(new TreeMap<>(deathCounts));
  }

  /** Describes a platform whose members are its healthy tiles, with no deaths counted. */
  public View(
      List<Integer> faulty,
      List<Integer> blamed,
      List<Integer> links,
      Map<Integer, Long> incarnations,
      List<Integer> leaving,
      OperatorSettings operatorSettings) {
    this(faulty, blamed, links, incarnations, leaving, operatorSettings, List.of(), Map.of());
  }

  /** Returns this view with other faulty members. */
  public View withFaultyMembers(List<Integer> tiles) {
    return new View(
        faulty, blamed, links, incarnations, leaving, operatorSettings, tiles, deathCounts);
  }

  /** Returns this view with other death counts. */
  public View withDeathCounts(Map<String, DeathCount> counts) {
    return new View(
        faulty, blamed, links, incarnations, leaving, operatorSettings, faultyMembers, counts);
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
    return Collections.binarySearch(operatorSettings.drained(), tile) >= 0
        || Collections.binarySearch(leaving, tile) >= 0;
  }

  /** Returns the incarnation of a tile that may vote. The first is 0. */
  public long incarnation(int tile) {
    return incarnations.getOrDefault(tile, 0L);
  }
}
