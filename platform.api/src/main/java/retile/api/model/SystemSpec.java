package retile.api.model;

import java.util.ArrayList;
import java.util.Collection;
import java.util.List;
import java.util.Optional;

/**
 * A system as its file describes it.
 *
 * @param problem the platform and applications, and the cordoned tiles and previous plan that the
 *     first plan is solved with. Tiles never read its faults: they detect their own.
 * @param timing the clock settings
 * @param standIns whether other tiles replan when no allocator can
 * @param fan the control loop, if the system has a fan
 * @param minMembers the members never become fewer, unless the platform has fewer tiles; {@link
 *     #ALL_MEMBERS} keeps every tile a member
 */
public record SystemSpec(
    Problem problem, Timing timing, boolean standIns, Optional<FanSettings> fan, int minMembers) {
  /** The fewest members with which one absent tile blocks nothing. */
  public static final int DEFAULT_MIN_MEMBERS = 3;

  /** The {@code minMembers} that a system file writes as {@code all}. */
  public static final int ALL_MEMBERS = Integer.MAX_VALUE;

  /** Refuses too few members. */
  public SystemSpec {
    if (minMembers < DEFAULT_MIN_MEMBERS) {
      throw new IllegalArgumentException("min-members must be at least " + DEFAULT_MIN_MEMBERS);
    }
  }

  /** Describes a system with the default number of members. */
  public SystemSpec(Problem problem, Timing timing, boolean standIns, Optional<FanSettings> fan) {
    this(problem, timing, standIns, fan, DEFAULT_MIN_MEMBERS);
  }

  /** Returns this system with another problem. */
  public SystemSpec withProblem(Problem other) {
    return new SystemSpec(other, timing, standIns, fan, minMembers);
  }

  /**
   * Says why applications that were written for an earlier configuration cannot run in this one, if
   * they cannot.
   */
  public Optional<String> misfit(List<Application> applications) {
    for (Application application : applications) {
      Optional<String> lack = lack(application, problem.platform());
      if (lack.isPresent()) {
        return Optional.of(
            "application \""
                + application.name()
                + "\" "
                + lack.get()
                + ", which the platform no longer has");
      }
    }
    return fan.map(FanSettings::controller)
        .filter(name -> applications.stream().noneMatch(each -> each.name().equals(name)))
        .map(name -> "it lacks the application \"" + name + "\", which the fan needs");
  }

  private static Optional<String> lack(Application application, Platform platform) {
    List<String> needs = new ArrayList<>(application.needs().names());
    application.nodeNeeds().values().forEach(own -> needs.addAll(own.names()));
    if (application.isOriented() && platform.grid().isEmpty()) {
      return Optional.of("needs a mesh or torus");
    } else if (application.isSpread() && platform.zones().isEmpty()) {
      return Optional.of("needs zones");
    } else if (!platform.isShared() && (application.isExclusive() || application.maxHops() == 0)) {
      return Optional.of("needs shared tiles");
    }
    return unknown("tile", application.only().map(List::copyOf).orElse(List.of()), platform.tiles())
        .or(
            () ->
                unknown(
                    "tile type", application.nodeTypes().keySet(), platform.tileTypes().keySet()))
        .or(
            () ->
                unknown(
                    "link type", application.linkTypes().keySet(), platform.linkTypes().keySet()))
        .or(() -> unknown("resource", needs, platform.resources()));
  }

  private static Optional<String> unknown(
      String kind, Collection<String> named, Collection<String> known) {
    return named.stream()
        .filter(name -> !known.contains(name))
        .findFirst()
        .map(name -> "names " + kind + " \"" + name + "\"");
  }
}
