package retile.api.model;

import java.net.InetSocketAddress;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;

/**
 * All of a running system but its applications. It is part of what the tiles agree on.
 *
 * @param revision 0 when a generation begins, and one more with each change
 * @param platform the tiles and links
 * @param timing the clock settings
 * @param standIns whether other tiles replan when no allocator can
 * @param fan the control loop, if the system has a fan
 * @param minMembers as in {@link SystemSpec}
 * @param roster every process that the generation has ever had, removed ones too. Messages name a
 *     process by its place here, so the list only grows at its end.
 */
public record Configuration(
    long revision,
    Platform platform,
    Timing timing,
    boolean standIns,
    Optional<FanSettings> fan,
    int minMembers,
    List<RosterEntry> roster) {
  /** The most names that a roster can hold after a change. */
  public static final int LONGEST_ROSTER = 32_768;

  /**
   * A process in the roster.
   *
   * @param name its name, which keeps its place if it is removed and added again
   * @param device whether it is a device rather than a tile
   * @param address the newest address that a change has given it
   */
  public record RosterEntry(String name, boolean device, Optional<GivenAddress> address) {}

  /**
   * Where a process listens.
   *
   * @param host a name or an IP address
   * @param port its port
   * @param revision the change that said so. A folder that has had it keeps what it says itself.
   */
  public record GivenAddress(String host, int port, long revision) {}

  /** Refuses a roster that does not have each tile and device once. */
  public Configuration {
    roster = List.copyOf(roster);
    Map<String, Boolean> devices = new HashMap<>();
    roster.forEach(entry -> devices.put(entry.name(), entry.device()));
    if (devices.size() < roster.size() || (revision > 0 && roster.size() > LONGEST_ROSTER)) {
      throw new IllegalArgumentException("the roster repeats a name, or is too long");
    }
    for (String tile : platform.tiles()) {
      if (devices.getOrDefault(tile, true)) {
        throw new IllegalArgumentException("\"" + tile + "\" cannot be a tile");
      }
    }
    if (fan.isPresent() && !devices.getOrDefault(FanSettings.NODE, false)) {
      throw new IllegalArgumentException("\"" + FanSettings.NODE + "\" cannot be a device");
    }
    if (minMembers < SystemSpec.DEFAULT_MIN_MEMBERS) {
      throw new IllegalArgumentException(
          "min-members must be at least " + SystemSpec.DEFAULT_MIN_MEMBERS);
    }
  }

  /** Returns revision 0 of a system. */
  public static Configuration of(SystemSpec system) {
    return of(0, system, List.of(), Map.of());
  }

  /**
   * Returns the revision that changes this one into a system.
   *
   * @param addresses by the name of each process that is new or has moved
   * @throws IllegalArgumentException if a tile takes a device's name, or a device a tile's
   */
  public Configuration next(SystemSpec system, Map<String, InetSocketAddress> addresses) {
    return of(revision + 1, system, roster, addresses);
  }

  /** Returns whether a system has this platform and these settings. */
  public boolean describes(SystemSpec system) {
    return system(system.problem()).equals(system) && platform.equals(system.problem().platform());
  }

  /** Returns the system in which this configuration solves a problem on its platform. */
  public SystemSpec system(Problem problem) {
    return new SystemSpec(problem, timing, standIns, fan, minMembers);
  }

  /** Returns the names of the tiles and devices that are not removed, in the roster's order. */
  public List<String> processes() {
    return roster.stream().map(RosterEntry::name).filter(this::has).toList();
  }

  /** Returns whether a name is that of a tile or device that is not removed. */
  public boolean has(String process) {
    return platform.position(process) >= 0 || (fan.isPresent() && process.equals(FanSettings.NODE));
  }

  private static Configuration of(
      long revision,
      SystemSpec system,
      List<RosterEntry> known,
      Map<String, InetSocketAddress> addresses) {
    Platform platform = system.problem().platform();
    Map<String, RosterEntry> roster = new LinkedHashMap<>();
    known.forEach(entry -> roster.put(entry.name(), entry));
    platform
        .tiles()
        .forEach(tile -> roster.putIfAbsent(tile, new RosterEntry(tile, false, Optional.empty())));
    if (system.fan().isPresent()) {
      roster.putIfAbsent(
          FanSettings.NODE, new RosterEntry(FanSettings.NODE, true, Optional.empty()));
    }
    addresses.forEach(
        (name, address) ->
            roster.computeIfPresent(
                name,
                (same, entry) ->
                    new RosterEntry(
                        name,
                        entry.device(),
                        Optional.of(
                            new GivenAddress(
                                address.getHostString(), address.getPort(), revision)))));
    return new Configuration(
        revision,
        platform,
        system.timing(),
        system.standIns(),
        system.fan(),
        system.minMembers(),
        List.copyOf(roster.values()));
  }
}
