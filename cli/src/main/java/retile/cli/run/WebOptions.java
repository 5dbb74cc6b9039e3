package retile.cli.run;

import java.util.HashSet;
import java.util.Optional;
import java.util.Set;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.ITypeConverter;
import picocli.CommandLine.Option;
import picocli.CommandLine.TypeConversionException;
import retile.launch.LaunchProperty;
import retile.render.web.WebAddress;

/** The options that say where the web console is served. */
final class WebOptions {

  @Option(
      names = "--web",
      paramLabel = "[HOST:]PORT",
      converter = CheckedAddress.class,
      description = "Serve the web console here. HOST defaults to 127.0.0.1; port 0 is any.")
  private @Nullable String address;

  @Option(
      names = "--web-name",
      paramLabel = "NAME",
      description = "A host name that browsers or Prometheus use for it. May be repeated.")
  private Set<String> names = new HashSet<>();

  boolean isGiven() {
    return address != null;
  }

  /** Hands the options to the exported jar. */
  void pass() {
    Optional.ofNullable(address).ifPresent(LaunchProperty.WEB::set);
    LaunchProperty.WEB_NAMES.setAll(names);
  }

  /** Refuses a bad address as a mistake of usage, before any framework starts. */
  static final class CheckedAddress implements ITypeConverter<String> {
    @Override
    public String convert(String text) {
      try {
        WebAddress.parse(text);
        return text;
      } catch (IllegalArgumentException e) {
        throw new TypeConversionException(e.getMessage());
      }
    }
  }
}
