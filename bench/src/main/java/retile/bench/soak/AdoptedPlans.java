package retile.bench.soak;

import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.NavigableMap;
import java.util.TreeMap;

/** Checks the plans that tiles adopt against each other. */
final class AdoptedPlans {
  private static final List<String> AGREED =
      List.of(
          "placement",
          "dropped",
          "faults",
          "cordoned",
          "blamed",
          "held",
          "members",
          "active",
          "avoided");

  private final SoakVerdicts verdicts;
  private final NavigableMap<Long, SoakJson> byEpoch = new TreeMap<>();
  private final Map<String, Long> epochOfTile = new HashMap<>();

  AdoptedPlans(SoakVerdicts verdicts) {
    this.verdicts = verdicts;
  }

  /** Takes a {@code plan} event, and returns whether it is the first of its epoch. */
  boolean take(String tile, SoakJson plan) {
    long epoch = plan.get("epoch").number();
    long before = epochOfTile.getOrDefault(tile, 0L);
    epochOfTile.put(tile, epoch);
    SoakJson first = byEpoch.putIfAbsent(epoch, plan);
    List<String> differing =
        first == null
            ? List.of()
            : AGREED.stream().filter(field -> !first.get(field).equals(plan.get(field))).toList();
    verdicts.expect(
        SoakCheck.ONE_PLAN,
        epoch >= before && differing.isEmpty(),
        () ->
            epoch < before
                ? tile + " went back from epoch " + before + " to " + epoch
                : tile + " has a second plan for epoch " + epoch + ", with other " + differing);
    return first == null;
  }

  SoakJson newest() {
    return byEpoch.isEmpty() ? new SoakJson(null) : byEpoch.lastEntry().getValue();
  }
}
