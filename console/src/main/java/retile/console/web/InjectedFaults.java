package retile.console.web;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.Comparator;
import java.util.LinkedHashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.Set;
import retile.api.host.Event;
import retile.api.model.Faults;
import retile.api.model.Link;
import retile.api.model.Platform;

/** Remembers what was done to the demo, until a plan answers it. Not thread-safe. */
final class InjectedFaults {
  private static final Set<String> FAULTS = Set.of("crash", "corrupt", "pause", "cut", "partition");
  private static final Set<String> REPAIRS = Set.of("recover", "mend", "heal");

  /** A fault or a repair. {@code target} is a tile, a link, or empty for the whole network. */
  record InjectedFault(long millis, String kind, String target) {
    boolean isFault() {
      return FAULTS.contains(kind);
    }

    @Override
    public String toString() {
      return (kind + " " + target).strip();
    }
  }

  /** One at most for each tile and link, and one for the network: the latest. */
  private final Map<Object, InjectedFault> open = new LinkedHashMap<>();

  private final Platform platform;

  InjectedFaults(Platform platform) {
    this.platform = platform;
  }

  /** Takes any notice, and returns the fault or repair that it tells of. */
  Optional<InjectedFault> note(long millis, String tile, Event.Notice notice) {
    String kind = notice.kind();
    if (!FAULTS.contains(kind) && !REPAIRS.contains(kind)) {
      return Optional.empty();
    }
    Optional<?> target =
        switch (kind) {
          case "cut", "mend" -> linkIn(tile, notice.detail());
          case "partition", "heal" -> Optional.of("");
          default -> Optional.of(tile);
        };
    return target.map(
        key -> {
          InjectedFault cause = new InjectedFault(millis, kind, key.toString());
          open.remove(key);
          open.put(key, cause);
          return cause;
        });
  }

  /** Such a notice comes from one end, and reads "link A-B is cut" or "link A-B works again". */
  private Optional<Link> linkIn(String tile, String detail) {
    int position = platform.position(tile);
    return Arrays.stream(position < 0 ? new int[0] : platform.neighbours(position))
        .mapToObj(other -> new Link(tile, platform.tiles().get(other)))
        .filter(link -> detail.startsWith("link " + link + " "))
        .max(Comparator.comparingInt(link -> link.b().length()));
  }

  /** Removes and returns what explains the difference between two plans' faults, oldest first. */
  List<InjectedFault> answeredBy(Faults before, Faults after) {
    List<InjectedFault> answered = new ArrayList<>();
    answered.addAll(take(true, added(before, after)));
    answered.addAll(take(false, added(after, before)));
    answered.sort(Comparator.comparingLong(InjectedFault::millis));
    return answered;
  }

  private List<InjectedFault> take(boolean faults, Set<Object> changed) {
    Set<Object> keys = new LinkedHashSet<>();
    for (Object part : changed) {
      List<Object> found = openAmong(List.of(part), faults);
      if (found.isEmpty()) {
        // A partition can fail anything, and a tile whose links are all cut is lost itself.
        List<Object> around = new ArrayList<>(List.of(""));
        open.keySet().stream()
            .filter(key -> key instanceof Link link && List.of(link.a(), link.b()).contains(part))
            .forEach(around::add);
        found = openAmong(around, faults);
      }
      keys.addAll(found);
    }
    return keys.stream().map(key -> Objects.requireNonNull(open.remove(key))).toList();
  }

  private List<Object> openAmong(List<Object> keys, boolean faults) {
    return keys.stream()
        .filter(key -> open.containsKey(key) && open.get(key).isFault() == faults)
        .toList();
  }

  /** Returns the tiles and links that are faulty only in {@code after}. */
  static Set<Object> added(Faults before, Faults after) {
    Set<Object> added = new LinkedHashSet<>(after.tiles());
    added.addAll(after.links());
    added.removeAll(before.tiles());
    added.removeAll(before.links());
    return added;
  }
}
