package retile.host;

import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.net.UnknownHostException;
import java.util.HashSet;
import java.util.Objects;
import java.util.Optional;
import java.util.Set;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.ITypeConverter;
import picocli.CommandLine.Option;
import picocli.CommandLine.TypeConversionException;
import retile.api.console.WebConsole;

/** The options that say where the web console is served. */
public final class WebOptions {
  private static final String LOOPBACK = "127.0.0.1";
  private static final String USUAL_PORT = "8642";

  @Option(
      names = "--web",
      paramLabel = "[HOST:]PORT",
      converter = Address.class,
      description = "Serve the web console here. HOST defaults to 127.0.0.1; port 0 is any.")
  private @Nullable InetSocketAddress address;

  @Option(
      names = "--web-name",
      paramLabel = "NAME",
      description = "A host name that browsers or Prometheus use for it. May be repeated.")
  private Set<String> names = new HashSet<>();

  /** Returns the site that was asked for, if any. */
  public Optional<WebConsole.Site> chosen() {
    return Optional.ofNullable(address).map(given -> new WebConsole.Site(given, names));
  }

  /** Returns the site that was asked for, or else the usual one on loopback. */
  public WebConsole.Site chosenOrUsual() {
    return chosen().orElseGet(() -> new WebConsole.Site(new Address().convert(USUAL_PORT), names));
  }

  /** Reads {@code 8642}, {@code 0.0.0.0:8642} or {@code [::1]:8642}. */
  static final class Address implements ITypeConverter<InetSocketAddress> {
    private static final Pattern FORM =
        Pattern.compile("(?:([^:\\[\\]]+|\\[[^\\]]+])?:)?(\\d{1,5})");
    private static final int HIGHEST_PORT = 65_535;

    @Override
    @SuppressWarnings("AddressSelection") // One server listens on one address.
    public InetSocketAddress convert(String text) {
      Matcher parts = FORM.matcher(text);
      if (!parts.matches() || Integer.parseInt(parts.group(2)) > HIGHEST_PORT) {
        throw new TypeConversionException(
            "\"" + text + "\" is not a port from 0 to 65535, or HOST:PORT as in 127.0.0.1:8642");
      }
      String host = Objects.requireNonNullElse(parts.group(1), LOOPBACK);
      try {
        return new InetSocketAddress(InetAddress.getByName(host), Integer.parseInt(parts.group(2)));
      } catch (UnknownHostException e) {
        throw new TypeConversionException("the host \"" + host + "\" is unknown");
      }
    }
  }
}
