package retile.render.web;

import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.net.UnknownHostException;
import java.util.Objects;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/**
 * Reads where the web console listens: {@code 8642}, {@code 0.0.0.0:8642} or {@code [::1]:8642}.
 */
public final class WebAddress {
  private static final String LOOPBACK = "127.0.0.1";
  private static final Pattern FORM = Pattern.compile("(?:([^:\\[\\]]+|\\[[^\\]]+])?:)?(\\d{1,5})");
  private static final int HIGHEST_PORT = 65_535;

  private WebAddress() {}

  /**
   * Returns the address, or throws {@link IllegalArgumentException} with a message for a person.
   */
  @SuppressWarnings("AddressSelection") // One server listens on one address.
  public static InetSocketAddress parse(String text) {
    Matcher parts = FORM.matcher(text);
    if (!parts.matches() || Integer.parseInt(parts.group(2)) > HIGHEST_PORT) {
      throw new IllegalArgumentException(
          "\"" + text + "\" is not a port from 0 to 65535, or HOST:PORT as in 127.0.0.1:8642");
    }
    String host = Objects.requireNonNullElse(parts.group(1), LOOPBACK);
    try {
      return new InetSocketAddress(InetAddress.getByName(host), Integer.parseInt(parts.group(2)));
    } catch (UnknownHostException e) {
      throw new IllegalArgumentException("the host \"" + host + "\" is unknown", e);
    }
  }
}
