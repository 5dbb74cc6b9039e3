package retile.console.web;

import com.sun.net.httpserver.HttpServer;
import java.io.IOException;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.net.URI;
import java.net.URISyntaxException;
import java.util.Map;
import java.util.concurrent.ArrayBlockingQueue;
import java.util.concurrent.Executors;
import java.util.concurrent.ScheduledExecutorService;
import java.util.concurrent.ThreadFactory;
import java.util.concurrent.ThreadPoolExecutor;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicBoolean;
import org.jspecify.annotations.Nullable;
import retile.api.console.Subject;
import retile.api.console.WebConsole;

/** One listening console and its threads, none of which a tile ever waits for. */
final class ConsoleServer implements WebConsole.Server {
  /** The JDK reads these once, when the process makes its first server. Times are in seconds. */
  private static final Map<String, Object> LIMITS =
      Map.of(
          "jdk.httpserver.maxConnections",
          HttpThreads.MOST_CONNECTIONS,
          "sun.net.httpserver.maxIdleConnections",
          64,
          "sun.net.httpserver.maxReqHeaderSize",
          32_768,
          "sun.net.httpserver.maxReqTime",
          15,
          "sun.net.httpserver.clockTick",
          1_000,
          "sun.net.httpserver.nodelay",
          true);

  private final HttpServer http;
  private final HttpThreads workers = new HttpThreads(named("retile-web"));
  private final ScheduledExecutorService timer =
      Executors.newScheduledThreadPool(2, named("retile-web-timer"));
  private final ThreadPoolExecutor explaining =
      new ThreadPoolExecutor(
          0,
          1,
          1,
          TimeUnit.SECONDS,
          new ArrayBlockingQueue<>(1),
          named("retile-web-reasons"),
          new ThreadPoolExecutor.DiscardOldestPolicy());
  private final URI page;
  private final AtomicBoolean closed = new AtomicBoolean();

  @SuppressWarnings("FutureReturnValueIgnored") // The tasks end when the timer does.
  ConsoleServer(WebConsole.Site site, Subject subject, ConsoleScope scope, LogRoute logs)
      throws IOException {
    LIMITS.forEach((name, value) -> System.getProperties().putIfAbsent(name, value.toString()));
    http = HttpServer.create();
    try {
      http.bind(site.address(), HttpThreads.MOST_CONNECTIONS);
    } catch (IOException e) {

      http.stop(0);
      throw e;
    }
    AccessControl access = new AccessControl(site);
    RecentHistory history = new RecentHistory(subject, scope);
    PlanDetailsCache planDetails = new PlanDetailsCache(subject, explaining);
    http.createContext(
        "/", new Routes(subject.system(), scope, history, planDetails, access, logs));
    http.setExecutor(workers);
    http.start();
    long period = RecentHistory.SAMPLE_PERIOD.toMillis();
    timer.scheduleWithFixedDelay(history::tick, 0, period, TimeUnit.MILLISECONDS);
    timer.scheduleWithFixedDelay(workers::dropStalled, 0, 4 * period, TimeUnit.MILLISECONDS);
    // A fragment is never sent, so the token stays out of proxies' logs.
    String fragment = scope instanceof ConsoleScope.DemoScope ? "token=" + access.token() : null;
    page = address(site.address(), http.getAddress().getPort(), fragment);
  }

  private static URI address(InetSocketAddress bound, int port, @Nullable String fragment) {
    InetAddress address = bound.getAddress();
    String host = address.isAnyLocalAddress() ? "127.0.0.1" : address.getHostAddress();
    try {
      return new URI("http", null, host, port, "/", null, fragment);
    } catch (URISyntaxException e) {
      throw new IllegalArgumentException(e);
    }
  }

  private static ThreadFactory named(String name) {
    return task -> {
      Thread thread = new Thread(task, name);
      thread.setDaemon(true);
      return thread;
    };
  }

  @Override
  public URI page() {
    return page;
  }

  @Override
  public void close() {
    if (!closed.getAndSet(true)) {
      timer.shutdownNow();
      workers.close();
      explaining.shutdownNow();
      http.stop(0);
    }
  }
}
