package retile.net.auth;

import java.util.OptionalInt;

/**
 * The wire versions that a peer speaks. A version says what payloads mean. The {@link Preamble},
 * the cipher and the {@link Header} are the same in all, so any two peers can compare their ranges.
 *
 * @param lowest at least 2, since version 1 was not encrypted
 * @param highest at most 255
 */
record WireVersions(int lowest, int highest) {
  /**
   * This release's. To be upgraded one machine at a time, a release must overlap the one before.
   */
  static final WireVersions SPOKEN = new WireVersions(2, 2);

  boolean contains(int version) {
    return lowest <= version && version <= highest;
  }

  OptionalInt highestSharedWith(WireVersions other) {
    int shared = Math.min(highest, other.highest);
    return contains(shared) && other.contains(shared)
        ? OptionalInt.of(shared)
        : OptionalInt.empty();
  }

  String describe() {
    return lowest == highest
        ? "wire version " + lowest
        : "wire versions " + lowest + " to " + highest;
  }
}
