package retile.demo;

import java.io.IOException;
import java.net.BindException;
import java.net.InetSocketAddress;
import java.util.Locale;
import java.util.Optional;
import retile.api.allocation.Allocation;
import retile.api.console.CommandException;
import retile.api.console.Demo;
import retile.api.console.WebConsole;
import retile.api.model.SystemSpec;
import retile.launch.LaunchProperty;
import retile.launch.RunningFramework;
import retile.render.web.ConsoleFeed;

/** The demo's web console, if it has one. Whatever goes wrong with it, the demo runs on. */
final class DemoWeb {
  private static final String USUAL_PORT = "8642";

  private final RunningFramework framework;
  private final Allocation allocation;
  private final WebConsole.Site site = LaunchProperty.site(USUAL_PORT);
  private Optional<ConsoleFeed> feed = Optional.empty();
  private Optional<WebConsole.Server> server = Optional.empty();

  DemoWeb(RunningFramework framework, Allocation allocation) {
    this.framework = framework;
    this.allocation = allocation;
  }

  /** Keeps the events for the console. Call it before the system starts. */
  void follow(SystemSpec system, DemoEventLog eventLog) {
    if (!LaunchProperty.NO_WEB.isOn()) {
      ConsoleFeed events =
          new ConsoleFeed(
              system, () -> eventLog.elapsed().toMillis(), allocation, framework::solver);
      eventLog.alsoSendTo(events::add);
      feed = Optional.of(events);
    }
  }

  /** Starts to serve, until the framework stops. */
  void open(Demo demo, Prompt prompt) {
    try {
      if (feed.isPresent()) {
        server = Optional.of(serve(framework.webConsole(), demo, prompt));
      }
    } catch (IOException | CommandException | RuntimeException e) {
      prompt.printError("retile demo: running without the web console: " + e.getMessage());
    }
  }

  void announce(Prompt prompt) {
    server.ifPresent(it -> prompt.print("Web console: " + it.page()));
  }

  private WebConsole.Server serve(WebConsole console, Demo demo, Prompt prompt) throws IOException {

    try {
      return console.serveDemo(site, feed.orElseThrow(), demo);
    } catch (BindException taken) {
      InetSocketAddress anyPort = new InetSocketAddress(site.address().getAddress(), 0);
      WebConsole.Server other =
          console.serveDemo(new WebConsole.Site(anyPort, site.names()), feed.orElseThrow(), demo);
      if (LaunchProperty.WEB.text().isPresent()) {
        prompt.printError(
            String.format(
                Locale.ROOT,
                "retile demo: port %d cannot be used (%s), so the web console has another",
                site.address().getPort(),
                taken.getMessage()));
      }
      return other;
    }
  }
}
