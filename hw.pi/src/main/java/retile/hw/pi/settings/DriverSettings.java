package retile.hw.pi.settings;

import java.math.BigDecimal;
import java.util.Locale;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/** Settings as text, by key. A key that is not set gives null. */
public interface DriverSettings {
  /**
   * The framework property that is set in a process with real hardware. It names a folder that
   * outlasts the process.
   */
  String FOLDER = "retile.hw.pi.folder";

  /** Returns the text of a setting. */
  @Nullable String text(String key);

  /** Returns a whole number within bounds. */
  default int whole(String key, int otherwise, int least, int most) {
    String text = text(key);
    if (text == null) {
      return otherwise;
    }
    if (!text.matches("[0-9]{1,9}")
        || Integer.parseInt(text) < least
        || Integer.parseInt(text) > most) {
      throw mustBe(key, "a whole number from " + least + " to " + most);
    }
    return Integer.parseInt(text);
  }

  /** Returns a finite number. */
  default double number(String key, double otherwise) {
    String text = text(key);
    try {
      double value = text == null ? otherwise : new BigDecimal(text).doubleValue();
      if (Double.isInfinite(value)) {
        throw mustBe(key, "a smaller number");
      }
      return value;
    } catch (NumberFormatException e) {
      throw mustBe(key, "a number");
    }
  }

  /** Returns a finite number above 0. */
  default double positive(String key, double otherwise) {
    double value = number(key, otherwise);
    if (value <= 0) {
      throw mustBe(key, "a number above 0");
    }
    return value;
  }

  /** Returns one of two words, in lower case. */
  default String either(String key, String otherwise, String other) {
    String word = Objects.requireNonNullElse(text(key), otherwise).toLowerCase(Locale.ROOT);
    if (!word.equals(otherwise) && !word.equals(other)) {
      throw mustBe(key, otherwise + " or " + other);
    }
    return word;
  }

  private BadSettingException mustBe(String key, String expected) {
    return new BadSettingException(
        key, key + " must be " + expected + ", not \"" + text(key) + "\"");
  }
}
