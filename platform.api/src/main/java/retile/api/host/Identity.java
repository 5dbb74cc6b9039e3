package retile.api.host;

import java.util.Set;
import retile.api.model.Configuration;
import retile.api.model.SystemSpec;

/**
 * Who this framework is. Registering it as a service starts the tile or the fan's process.
 *
 * @param name a tile's name, or {@code FanSettings.NODE}
 * @param system the system that its generation began with
 * @param absent the tiles that have no vote on the first plan, because planning was restarted
 *     without them. It must be the same for every peer.
 * @param configuration the newest that this machine has heard of, by which it knows the others'
 *     names. Only a plan puts one in force.
 */
public record Identity(
    String name, SystemSpec system, Set<String> absent, Configuration configuration) {
  /** The service property that tells a tile from the fan's process. */
  public static final String ROLE = "retile.role";

  /** The {@link #ROLE} of a tile. */
  public static final String TILE = "tile";

  /** The {@link #ROLE} of a process that is not a tile, such as the fan's process. */
  public static final String DEVICE = "device";

  /**
   * The {@link #ROLE} that has the runtime play crashes of the whole system in memory, before the
   * registration returns. Only events come out of it. It warms the code that a repair needs.
   */
  public static final String REHEARSAL = "rehearsal";

  /** Copies the set. */
  public Identity {
    absent = Set.copyOf(absent);
  }

  /** Names a peer that has heard of no change to the system. */
  public Identity(String name, SystemSpec system, Set<String> absent) {
    this(name, system, absent, Configuration.of(system));
  }

  /** Names a peer of a system in which every tile votes on the first plan. */
  public Identity(String name, SystemSpec system) {
    this(name, system, Set.of());
  }
}
