package retile.cli.operate;

import java.util.HashSet;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.stream.Stream;
import retile.api.model.Configuration;
import retile.api.model.Link;
import retile.api.model.Platform;
import retile.cluster.client.ClusterStatus;
import retile.cluster.folder.Generation;
import retile.file.Text;

/** Tells whether the cluster could still make plans after a change. */
final class ChangeCheck {
  private ChangeCheck() {}

  /**
   * Returns why a change must not be made. New machines count as absent, since nothing says that
   * they will come.
   *
   * @param stranded the processes that cannot listen on the addresses that they would be given
   */
  static Optional<String> objection(
      ClusterStatus survey, Configuration after, Set<String> stranded) {
    Platform platform = after.platform();
    Set<String> faulty = survey.newest().map(epoch -> epoch.faults().tiles()).orElse(Set.of());
    List<String> tiles =
        after.processes().stream().filter(name -> platform.position(name) >= 0).toList();
    Set<String> healthy = new LinkedHashSet<>(tiles);
    healthy.retainAll(Set.copyOf(survey.voters()));
    healthy.removeAll(faulty);
    healthy.removeAll(stranded);
    String advice =
        tiles.stream().allMatch(survey.configuration()::has)
            ? ""
            : ". Add the new tiles first, start them, and then make the rest of the change";
    if (!hasRegion(
        platform, healthy, survey.newest().map(epoch -> epoch.faults().links()).orElse(Set.of()))) {
      return Optional.of(
          "the change would leave no "
              + (platform.isShared() ? "healthy tile" : "two healthy tiles with a live link")
              + ", so no plan could be made"
              + advice);
    }
    if (stranded.isEmpty() && survey.platform().tiles().stream().allMatch(after::has)) {
      return Optional.empty();
    }
    List<String> remaining = survey.members().stream().filter(after::has).toList();
    Set<String> least = new HashSet<>(healthy);
    for (String tile : Stream.concat(remaining.stream(), tiles.stream()).toList()) {
      if (least.size() < after.minMembers()) {
        least.add(tile);
      }
    }
    return Stream.of(tiles.stream().filter(least::contains).toList(), remaining)
        .filter(members -> !Generation.isQuorum(members, healthy))
        .findFirst()
        .map(
            members ->
                "the change would leave no quorum: of the members "
                    + Text.list(members)
                    + ", only "
                    + Text.list(healthy)
                    + " would be up"
                    + (advice.isEmpty()
                        ? ". Bring the others back first, or remove them too"
                        : advice));
  }

  private static boolean hasRegion(Platform platform, Set<String> healthy, Set<Link> cut) {
    return platform.isShared()
        ? !healthy.isEmpty()
        : platform.links().stream()
            .anyMatch(
                link ->
                    healthy.contains(link.a())
                        && healthy.contains(link.b())
                        && !cut.contains(link));
  }
}
