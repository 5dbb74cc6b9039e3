package retile.console.web;

import static java.net.HttpURLConnection.HTTP_BAD_METHOD;
import static java.net.HttpURLConnection.HTTP_ENTITY_TOO_LARGE;
import static java.net.HttpURLConnection.HTTP_FORBIDDEN;
import static java.net.HttpURLConnection.HTTP_INTERNAL_ERROR;
import static java.net.HttpURLConnection.HTTP_NOT_FOUND;
import static java.net.HttpURLConnection.HTTP_OK;
import static java.net.HttpURLConnection.HTTP_UNAVAILABLE;

import com.sun.net.httpserver.Headers;
import com.sun.net.httpserver.HttpExchange;
import com.sun.net.httpserver.HttpHandler;
import java.io.IOException;
import java.io.InputStream;
import java.nio.charset.StandardCharsets;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.UUID;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;
import retile.api.model.SystemSpec;

/** Answers each request. docs/console.md lists the routes. */
final class Routes implements HttpHandler {
  /** Two names of the greatest length, encoded. */
  private static final int LONGEST_BODY = 8_192;

  private static final int PIECE = 16_384;
  private static final String API = "/api/";
  private static final Pattern ASSET = Pattern.compile("/([a-z]+\\.(html|css|js|svg))");
  private static final Map<String, String> TYPES =
      Map.of(
          "html", "text/html", "css", "text/css", "js", "text/javascript", "svg", "image/svg+xml");
  private static final String POLICY =
      "default-src 'none'; script-src 'self'; style-src 'self'; img-src 'self';"
          + " connect-src 'self'; base-uri 'none'; form-action 'none'; frame-ancestors 'none'";

  private record Answer(int status, String type, String body) {
    static Answer json(int status, JsonWriter.Fields fields) {
      return new Answer(status, "application/json", JsonWriter.answer().withAll(fields) + "\n");
    }
  }

  /** Lets a page that stays open notice that another run has taken the address. */
  private final String run = UUID.randomUUID().toString();

  private final SystemSpec system;
  private final ConsoleScope vantage;
  private final RecentHistory chronicle;
  private final PlanDetailsCache analyst;
  private final AccessControl guard;
  private final Optional<DemoActions> controls;
  private final Object surveying = new Object();
  private @Nullable SystemSnapshot latest;
  private long latestNanos;

  Routes(
      SystemSpec system,
      ConsoleScope vantage,
      RecentHistory chronicle,
      PlanDetailsCache analyst,
      AccessControl guard) {
    this.system = system;
    this.vantage = vantage;
    this.chronicle = chronicle;
    this.analyst = analyst;
    this.guard = guard;
    controls =
        vantage instanceof ConsoleScope.Onlooker onlooker
            ? Optional.of(new DemoActions(onlooker.demo()))
            : Optional.empty();
  }

  @Override
  public void handle(HttpExchange exchange) throws IOException {
    try (exchange) {
      Answer answer;
      try {
        guard.admit(exchange);
        answer = answer(exchange);
      } catch (HttpException refusal) {
        answer = error(refusal.status(), String.valueOf(refusal.getMessage()));
      } catch (RuntimeException e) {
        answer = error(HTTP_INTERNAL_ERROR, e.toString());
      }
      send(exchange, answer);
    }
  }

  private Answer answer(HttpExchange exchange) throws HttpException, IOException {
    String path = Objects.requireNonNullElse(exchange.getRequestURI().getRawPath(), "");
    if (path.startsWith(API) && DemoActions.ACTIONS.contains(path.substring(API.length()))) {
      allow(exchange, "POST");
      return act(exchange, path.substring(API.length()));
    }
    allow(exchange, "GET", "HEAD");
    return switch (path) {
      case "/api/state" -> state(exchange);
      case "/health" -> health();
      case "/metrics" -> new Answer(HTTP_OK, "text/plain; version=0.0.4", Metrics.of(survey()));
      case "/plan.svg" ->
          new Answer(HTTP_OK, "image/svg+xml", analyst.svg(chronicle.past().epoch()));
      default -> asset(path.equals("/") ? "/index.html" : path);
    };
  }

  private static void allow(HttpExchange exchange, String... methods) throws HttpException {
    if (!List.of(methods).contains(exchange.getRequestMethod())) {
      exchange.getResponseHeaders().set("Allow", String.join(", ", methods));
      throw new HttpException(HTTP_BAD_METHOD, "this route takes " + methods[0]);
    }
  }

  private Answer act(HttpExchange exchange, String action) throws HttpException, IOException {
    if (controls.isEmpty()) {
      throw new HttpException(HTTP_FORBIDDEN, "a node's console is read-only");
    }
    guard.authorize(exchange);
    byte[] body = exchange.getRequestBody().readNBytes(LONGEST_BODY + 1);
    if (body.length > LONGEST_BODY) {
      throw new HttpException(
          HTTP_ENTITY_TOO_LARGE, "a body has at most " + LONGEST_BODY + " bytes");
    }
    controls.get().perform(action, new Form(new String(body, StandardCharsets.UTF_8)));
    return Answer.json(HTTP_OK, new JsonWriter.Fields());
  }

  private Answer state(HttpExchange exchange) throws HttpException {
    Form query = new Form(Objects.requireNonNullElse(exchange.getRequestURI().getRawQuery(), ""));
    List<RecentHistory.Sample> samples = chronicle.samplesAfter(query.number("since", 0));
    SystemSnapshot survey = survey();
    Map<String, String> reasons = survey.epoch.map(analyst::reasons).orElse(Map.of());
    JsonWriter.Fields state = new StateJson(survey, reasons, controls).with(samples);
    return Answer.json(HTTP_OK, new JsonWriter.Fields().with("run", run).withAll(state));
  }

  private Answer health() {
    HealthCheck health = HealthCheck.of(survey());
    int status = health.status() == HealthCheck.Status.DOWN ? HTTP_UNAVAILABLE : HTTP_OK;
    return Answer.json(status, health.json());
  }

  /** A survey may ask every tile, so one runs at a time, for all who were waiting when it began. */
  private SystemSnapshot survey() {
    long askedNanos = System.nanoTime();
    synchronized (surveying) {
      if (latest != null && latestNanos - askedNanos > 0) {
        return latest;
      }
      long beganNanos = System.nanoTime();
      SystemSnapshot fresh = new SystemSnapshot(system, vantage, chronicle.past(), analyst);
      // An interrupt cuts the questions short, and tiles would pass for down.
      if (!Thread.currentThread().isInterrupted()) {
        latest = fresh;
        latestNanos = beganNanos;
      }
      return fresh;
    }
  }

  private static Answer asset(String path) throws HttpException, IOException {
    Matcher name = ASSET.matcher(path);
    try (InputStream in = name.matches() ? Routes.class.getResourceAsStream(name.group(1)) : null) {
      if (in == null) {
        throw new HttpException(HTTP_NOT_FOUND, "there is no such route");
      }
      String type = Objects.requireNonNull(TYPES.get(name.group(2)));
      return new Answer(HTTP_OK, type, new String(in.readAllBytes(), StandardCharsets.UTF_8));
    }
  }

  private static Answer error(int status, String message) {
    return Answer.json(status, new JsonWriter.Fields().with("error", message));
  }

  private static void send(HttpExchange exchange, Answer answer) throws IOException {
    Headers headers = exchange.getResponseHeaders();
    headers.set("Content-Type", answer.type() + "; charset=utf-8");
    headers.set("Cache-Control", "no-store");
    headers.set("Content-Security-Policy", POLICY);
    headers.set("Cross-Origin-Resource-Policy", "same-origin");
    headers.set("Referrer-Policy", "same-origin");
    headers.set("X-Content-Type-Options", "nosniff");
    byte[] body = answer.body().getBytes(StandardCharsets.UTF_8);
    if (exchange.getRequestMethod().equals("HEAD")) {
      exchange.sendResponseHeaders(answer.status(), -1);
      return;
    }
    exchange.sendResponseHeaders(answer.status(), body.length);
    // In pieces: the server keeps a buffer twice the size of the largest write for each client.
    for (int at = 0; at < body.length; at += PIECE) {
      exchange.getResponseBody().write(body, at, Math.min(PIECE, body.length - at));
    }
  }
}
