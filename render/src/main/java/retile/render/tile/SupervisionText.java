package retile.render.tile;

import java.util.ArrayList;
import java.util.List;
import retile.api.status.Epoch;

/** What a plan says of an application besides its tiles. */
public final class SupervisionText {
  private SupervisionText() {}

  /** Returns which replica is active and which tiles are avoided, as sentences without a stop. */
  public static List<String> of(Epoch epoch, String application) {
    List<String> notes = new ArrayList<>();
    String active = epoch.active().get(application);
    if (active != null) {
      notes.add(active + " is the active replica of " + application);
    }
    List<String> avoided = epoch.avoided().get(application);
    if (avoided != null) {
      notes.add(
          avoided.isEmpty()
              ? application
                  + " has failed on every tile that it can move to, and is retried where it is"
              : application
                  + " avoids "
                  + (avoided.size() == 1 ? "tile " : "tiles ")
                  + String.join(", ", avoided)
                  + ", where it kept failing");
    }
    return notes;
  }

  /** Returns the same for all applications, highest priority first. */
  public static List<String> of(Epoch epoch) {
    return epoch.applications().stream().flatMap(each -> of(epoch, each.name()).stream()).toList();
  }
}
