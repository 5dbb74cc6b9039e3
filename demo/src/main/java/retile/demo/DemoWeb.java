package retile.demo;

import java.io.IOException;
import java.net.BindException;
import java.net.InetSocketAddress;
import java.util.Optional;
import retile.api.console.CommandException;
import retile.api.console.Demo;
import retile.api.console.WebConsole;
import retile.api.model.SystemSpec;
import retile.launch.HostedFramework;
import retile.render.web.ConsoleFeed;
import retile.host.WebOptions;

/** The demo's web console, if it has one. Whatever goes wrong with it, the demo runs on. */
final class DemoWeb {
  private final SystemSpec system;
  private final Optional<WebOptions> options;
  private Optional<ConsoleFeed> feed = Optional.empty();
  private Optional<WebConsole.Server> server = Optional.empty();

  /** With no options, there is no console. */
  DemoWeb(SystemSpec system, Optional<WebOptions> options) {
    this.options = options;
    this.system = system;
  }

  /** Keeps the events for the console. Call it before the system starts. */
  void follow(DemoEventLog journal) {
    feed = options.map(unused -> new ConsoleFeed(system, () -> journal.elapsed().toMillis()));
    feed.ifPresent(it -> journal.tap(it::add));
  }

  /** Starts to serve, until the framework stops. */
  void open(HostedFramework framework, Demo demo, Prompt prompt) {
    try {
      if (options.isPresent()) {
        server = Optional.of(serve(framework.webConsole(), options.get(), demo, prompt));
      }
    } catch (IOException | CommandException | RuntimeException e) {
      prompt.complain("retile demo: running without the web console: " + e.getMessage());
    }
  }

  void announce(Prompt prompt) {
    server.ifPresent(it -> prompt.print("Web console: " + it.page()));
  }

  private WebConsole.Server serve(WebConsole console, WebOptions where, Demo demo, Prompt prompt)
      throws IOException {
    WebConsole.Site site = where.chosenOrUsual();
    try {
      return console.serveDemo(site, feed.orElseThrow(), demo);
    } catch (BindException taken) {
      InetSocketAddress anyPort = new InetSocketAddress(site.address().getAddress(), 0);
      WebConsole.Server other =
          console.serveDemo(new WebConsole.Site(anyPort, site.names()), feed.orElseThrow(), demo);
      if (where.chosen().isPresent()) {
        prompt.complain(
            "retile demo: port %d cannot be used (%s), so the web console has another"
                .formatted(site.address().getPort(), taken.getMessage()));
      }
      return other;
    }
  }
}
