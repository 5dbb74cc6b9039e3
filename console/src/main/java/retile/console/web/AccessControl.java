package retile.console.web;

import static java.net.HttpURLConnection.HTTP_FORBIDDEN;
import static java.net.HttpURLConnection.HTTP_UNAUTHORIZED;

import com.sun.net.httpserver.Headers;
import com.sun.net.httpserver.HttpExchange;
import java.net.InetAddress;
import java.net.UnknownHostException;
import java.nio.charset.StandardCharsets;
import java.security.MessageDigest;
import java.security.SecureRandom;
import java.util.HashSet;
import java.util.HexFormat;
import java.util.List;
import java.util.Locale;
import java.util.Set;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import retile.api.console.WebConsole;

/** Decides who is answered. Another site's page can neither read nor change anything. */
final class AccessControl {
  private static final int TOKEN_BYTES = 16;
  private static final Pattern HOST =
      Pattern.compile("(\\[[0-9a-f:.]+]|[^:\\[\\]]+)(?::\\d{1,5})?");
  private static final String BEARER = "Bearer ";

  private final Set<String> names = new HashSet<>(Set.of("localhost", "127.0.0.1", "[::1]"));
  private final String token;

  AccessControl(WebConsole.Site site) {
    site.names().forEach(name -> names.add(name.toLowerCase(Locale.ROOT)));
    names.add(site.address().getHostString().toLowerCase(Locale.ROOT));
    byte[] secret = new byte[TOKEN_BYTES];
    new SecureRandom().nextBytes(secret);
    token = HexFormat.of().formatHex(secret);
  }

  String token() {
    return token;
  }

  /**
   * Refuses an unknown host name, which stops DNS rebinding, and another origin. Any port is
   * accepted, so that SSH tunnels work.
   */
  void checkHostAndOrigin(HttpExchange exchange) throws HttpException {
    Headers headers = exchange.getRequestHeaders();
    String host = only(headers, "Host").toLowerCase(Locale.ROOT);
    Matcher parts = HOST.matcher(host);
    if (!parts.matches() || !isOwn(parts.group(1), exchange.getLocalAddress().getAddress())) {
      throw new HttpException(
          HTTP_FORBIDDEN, "this console does not answer to \"" + host + "\"; see --web-name");
    }
    if (headers.containsKey("Origin")
        && !Set.of("http://" + host, "https://" + host)
            .contains(only(headers, "Origin").toLowerCase(Locale.ROOT))) {
      throw new HttpException(HTTP_FORBIDDEN, "requests from other origins are refused");
    }
  }

  /** Refuses a request without the token. */
  void checkToken(HttpExchange exchange) throws HttpException {
    String given = only(exchange.getRequestHeaders(), "Authorization");
    boolean bearer = given.regionMatches(true, 0, BEARER, 0, BEARER.length());
    if (!bearer || !MessageDigest.isEqual(bytes(token), bytes(given.substring(BEARER.length())))) {
      exchange.getResponseHeaders().set("WWW-Authenticate", "Bearer");
      throw new HttpException(
          HTTP_UNAUTHORIZED, "this needs the token in the address that the demo printed");
    }
  }

  private boolean isOwn(String name, InetAddress local) {
    try {
      // Only an address in brackets is parsed; a name is never looked up.
      return names.contains(name)
          || name.equals(local.getHostAddress())
          || (name.startsWith("[") && InetAddress.getAllByName(name)[0].equals(local));
    } catch (UnknownHostException malformed) {
      return false;
    }
  }

  private static String only(Headers headers, String name) {
    List<String> values = headers.get(name);
    return values != null && values.size() == 1 ? values.get(0) : "";
  }

  private static byte[] bytes(String text) {
    return text.getBytes(StandardCharsets.UTF_8);
  }
}
