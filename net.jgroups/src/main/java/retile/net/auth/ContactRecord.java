package retile.net.auth;

import java.time.Duration;
import java.util.Optional;
import java.util.OptionalLong;
import org.jspecify.annotations.Nullable;

/** When a peer was last heard, and when it last could not be understood. */
final class ContactRecord {
  /** Longer than a request waits for a silent process. */
  private static final long MISMATCH_LASTS_MILLIS = 10_000;

  private static final long HINT_INTERVAL_MILLIS = 20;

  private OptionalLong heardAt = OptionalLong.empty();
  private @Nullable PeerMismatch mismatch;
  private long mismatchAt;
  private long nextHintAt = Long.MIN_VALUE;

  void heard(long millis) {
    heardAt = OptionalLong.of(millis);
  }

  void setMismatch(@Nullable PeerMismatch found, long millis) {
    mismatch = found;
    mismatchAt = millis;
  }

  Optional<PeerMismatch> mismatch(long millis) {
    return millis - mismatchAt < MISMATCH_LASTS_MILLIS
        ? Optional.ofNullable(mismatch)
        : Optional.empty();
  }

  Optional<Duration> silence(long millis) {
    return heardAt.isPresent()
        ? Optional.of(Duration.ofMillis(millis - heardAt.getAsLong()))
        : Optional.empty();
  }

  /** A key hint answers what anyone can send, so few are sent. */
  boolean isHintDue(long millis) {
    if (millis < nextHintAt) {
      return false;
    }
    nextHintAt = millis + HINT_INTERVAL_MILLIS;
    return true;
  }
}
