package retile.launch;

import java.text.DecimalFormatSymbols;
import java.util.Locale;

/**
 * Lets Felix start in a locale that has digits of its own, such as Arabic. Felix formats the
 * version of the JDK's packages in the default locale, and then cannot parse it.
 *
 * <p>The exported jars carry this one class at their root, so it may use only the JDK.
 */
public final class AsciiDigits {
  private AsciiDigits() {}

  /** Changes only the digits of the default locale, since users' bundles may want the rest. */
  public static void use() {
    Locale locale = Locale.getDefault(Locale.Category.FORMAT);
    if (DecimalFormatSymbols.getInstance(locale).getZeroDigit() != '0') {
      Locale.setDefault(
          Locale.Category.FORMAT,
          new Locale.Builder().setLocale(locale).setUnicodeLocaleKeyword("nu", "latn").build());
    }
  }

  /** Called by {@code java -jar} before Bnd's launcher, as the jar's Launcher-Agent-Class. */
  public static void agentmain(String unused) {
    use();
  }
}
