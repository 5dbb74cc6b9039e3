package retile.allocation.explain;

import java.util.ArrayList;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import retile.api.model.Platform;
import retile.api.model.Problem;

/**
 * The tiles that can stand in for each other, so that the fault of one drops what the fault of
 * another does. They are found only where every pair of tiles has a live link: no faults can split
 * such a platform, so the tiles' order and the previous plan have no say in what runs.
 */
final class InterchangeableTiles {
  private final Map<String, List<String>> classes = new HashMap<>();

  InterchangeableTiles(Problem problem) {
    Platform platform = problem.platform();
    if (!platform.linksAll() || !problem.faults().links().isEmpty()) {
      return;
    }
    List<Set<String>> sets = new ArrayList<>(List.of(problem.cordoned(), problem.faults().tiles()));
    sets.addAll(platform.tileTypes().values());
    sets.addAll(platform.zones().values());
    problem.applications().forEach(application -> application.only().ifPresent(sets::add));
    Set<String> atTypedLinks = new HashSet<>();
    platform
        .linkTypes()
        .values()
        .forEach(links -> links.forEach(link -> atTypedLinks.addAll(List.of(link.a(), link.b()))));
    Map<List<Object>, List<String>> byTraits = new HashMap<>();
    for (String tile : platform.tiles()) {
      if (!atTypedLinks.contains(tile)) {
        List<Object> traits =
            List.of(
                platform.capacityOf(tile), sets.stream().map(set -> set.contains(tile)).toList());
        List<String> alike = byTraits.computeIfAbsent(traits, unused -> new ArrayList<>());
        alike.add(tile);
        classes.put(tile, alike);
      }
    }
  }

  /** Returns a tile and all that can stand in for it. */
  List<String> like(String tile) {
    return classes.getOrDefault(tile, List.of(tile));
  }
}
