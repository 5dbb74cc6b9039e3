package retile.system.web;

import java.io.IOException;
import java.net.Socket;
import java.net.URI;
import java.nio.charset.StandardCharsets;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.snakeyaml.engine.v2.api.Load;
import org.snakeyaml.engine.v2.api.LoadSettings;

/** One answer of a console, to a request whose headers are sent just as they are given. */
record Http(int status, String headers, String body) {
  static final Duration PATIENCE = Duration.ofSeconds(60);

  static Http get(URI page, String path) throws IOException {
    return send(page, "GET " + path, "", "Host: " + page.getAuthority());
  }

  /** Posts a form as the page would, with the token. */
  static Http post(URI page, String action, String form) throws IOException {
    String host = page.getAuthority();
    return send(
        page, "POST /api/" + action, form, "Host: " + host, "Origin: http://" + host, bearer(page));
  }

  static String bearer(URI page) {
    return "Authorization: Bearer " + page.getFragment().substring("token=".length());
  }

  static Http send(URI page, String line, String body, String... headers) throws IOException {
    try (Socket socket = new Socket(page.getHost(), page.getPort())) {
      socket.setSoTimeout((int) PATIENCE.toMillis());
      String request =
          line
              + " HTTP/1.1\r\n"
              + Stream.of(headers).map(header -> header + "\r\n").collect(Collectors.joining())
              + ("Connection: close\r\nContent-Length: " + body.length() + "\r\n\r\n" + body);
      socket.getOutputStream().write(request.getBytes(StandardCharsets.UTF_8));
      String answer = new String(socket.getInputStream().readAllBytes(), StandardCharsets.UTF_8);
      String[] parts = answer.split("\r\n\r\n", 2);
      return new Http(Integer.parseInt(parts[0].split(" ")[1]), parts[0], parts[1]);
    }
  }

  /** Returns a part of the JSON, by field names and indexes. */
  Object at(Object... path) {
    Object value = new Load(LoadSettings.builder().build()).loadFromString(body);
    for (Object step : path) {
      value =
          step instanceof Integer index
              ? ((List<?>) value).get(index)
              : ((Map<?, ?>) value).get(step);
    }
    return value;
  }
}
