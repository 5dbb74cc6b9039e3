package retile.file;

import java.math.BigDecimal;
import java.time.Duration;
import java.util.Locale;
import java.util.concurrent.TimeUnit;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** Durations as files and options spell them: {@code 200ms}, {@code 0.2 s}, {@code 10min}. */
public final class Durations {
  static final String EXPECTED = "a duration with its unit, such as 200ms, 0.2s or 5min";

  private static final Pattern FORM =
      Pattern.compile("(\\d{1,18}(?:\\.\\d{0,18})?|\\.\\d{1,18})\\h*(\\p{L}*)");
  private static final Duration LONGEST = Duration.ofDays(3650);

  private Durations() {}

  /**
   * Reads a duration.
   *
   * @throws IllegalArgumentException with a message that follows the name of the key or option
   */
  public static Duration parse(String text) {
    Matcher form = FORM.matcher(text.strip());
    if (form.matches()) {
      BigDecimal amount = new BigDecimal(form.group(1));
      long unit = unitNanos(form.group(2).toLowerCase(Locale.ROOT));
      if (unit > 0 || (amount.signum() == 0 && form.group(2).isEmpty())) {
        BigDecimal nanos = amount.multiply(BigDecimal.valueOf(unit));
        if (nanos.compareTo(BigDecimal.valueOf(LONGEST.toNanos())) > 0) {
          throw new IllegalArgumentException(
              "must be at most ten years, not " + NameHints.quote(text));
        }
        return Duration.ofNanos(nanos.longValue());
      }
    }
    throw new IllegalArgumentException("must be " + EXPECTED + ", not " + NameHints.quote(text));
  }

  /** Writes a duration so that {@link #parse} gives it back exactly. */
  public static String format(Duration duration) {
    long nanos = duration.toNanos();
    return nanos % 1_000_000_000 == 0
        ? duration.toSeconds() + "s"
        : BigDecimal.valueOf(nanos, 6).stripTrailingZeros().toPlainString() + "ms";
  }

  private static long unitNanos(String unit) {
    return switch (unit) {
      case "us", "\u00b5s", "\u03bcs" -> TimeUnit.MICROSECONDS.toNanos(1);
      case "ms", "msec", "millis", "millisecond", "milliseconds" ->
          TimeUnit.MILLISECONDS.toNanos(1);
      case "s", "sec", "secs", "second", "seconds" -> TimeUnit.SECONDS.toNanos(1);
      case "m", "min", "mins", "minute", "minutes" -> TimeUnit.MINUTES.toNanos(1);
      case "h", "hr", "hour", "hours" -> TimeUnit.HOURS.toNanos(1);
      default -> 0;
    };
  }
}
