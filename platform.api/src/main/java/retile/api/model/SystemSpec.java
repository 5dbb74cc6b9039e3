package retile.api.model;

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
}
