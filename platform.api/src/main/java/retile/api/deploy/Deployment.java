package retile.api.deploy;

import java.nio.file.Path;
import java.util.List;
import java.util.Map;

/**
 * Where a tile or a device keeps its replaceable bundles.
 *
 * @param folder the folder that users put jars in
 * @param state a folder that outlasts the process, for the last jars that worked
 * @param shipped the bundles that come with Retile, which are put in {@code folder} once
 * @param barred for each symbolic name that must not be deployed here, the reason
 */
public record Deployment(Path folder, Path state, List<Path> shipped, Map<String, String> barred) {
  /** Copies the collections. */
  public Deployment {
    shipped = List.copyOf(shipped);
    barred = Map.copyOf(barred);
  }
}
