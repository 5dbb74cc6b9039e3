package retile.cluster.folder;

import java.net.InetAddress;
import java.net.UnknownHostException;
import java.util.Locale;
import java.util.Optional;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** How a host is written: a name, an IPv4 address, or an IPv6 address with or without brackets. */
public final class Hosts {
  private static final Pattern NAME_OR_IPV4 = Pattern.compile("[\\w.-]{1,253}");
  private static final Pattern IPV6 = Pattern.compile("([\\p{XDigit}:.]{2,45})(%[\\w.-]{1,64})?");

  private Hosts() {}

  /** Returns a host without its brackets, or nothing if the text is no host. Looks up no name. */
  public static Optional<String> parse(String text) {
    String host = text.strip();
    if (NAME_OR_IPV4.matcher(host).matches()) {
      return Optional.of(host);
    }
    String bare =
        host.startsWith("[") && host.endsWith("]") ? host.substring(1, host.length() - 1) : host;
    return fullIpv6(bare).map(unused -> bare);
  }

  /** Returns the same text for all spellings of one host, such as {@code ::1} and {@code 0::1}. */
  public static String canonical(String host) {
    return fullIpv6(host).orElseGet(() -> host.toLowerCase(Locale.ROOT));
  }

  /** Returns the same text for all spellings of one address. */
  public static String key(String host, int port) {
    return canonical(host) + " " + port;
  }

  /** Returns the host of a process that was given none. */
  public static String defaultOf(String process) {
    return "retile-" + process.toLowerCase(Locale.ROOT).replaceAll("[^a-z0-9]+", "-") + ".local";
  }

  /** Returns {@code HOST:PORT}, with brackets around an IPv6 address. */
  public static String withPort(String host, int port) {
    return (host.contains(":") ? "[" + host + "]" : host) + ":" + port;
  }

  private static Optional<String> fullIpv6(String host) {
    Matcher parts = IPV6.matcher(host);
    if (!parts.matches() || !host.contains(":")) {
      return Optional.empty();
    }
    try {
      // The zone is left out, since it may name an interface of another machine.
      String address = InetAddress.getByName("[" + parts.group(1) + "]").getHostAddress();
      return Optional.of(address + host.substring(parts.end(1)));
    } catch (UnknownHostException malformed) {
      return Optional.empty();
    }
  }
}
