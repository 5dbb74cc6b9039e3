package retile.host;

import java.io.IOException;
import java.net.InetSocketAddress;
import java.util.Optional;
import retile.api.console.CommandException;
import retile.api.console.WebConsole;
import retile.api.host.Event;
import retile.api.model.SystemSpec;
import retile.file.InputException;
import retile.launch.HostedFramework;
import retile.render.web.ConsoleFeed;

/** A node's read-only web console. Each generation gets a new one, as its epochs start again. */
final class NodeWeb {
  private final WebConsole.Site site;
  private final String name;
  private final EventLog events;
  private volatile Optional<ConsoleFeed> feed = Optional.empty();

  NodeWeb(WebConsole.Site site, String name, EventLog events) {
    this.site = site;
    this.name = name;
    this.events = events;
    events.listen((millis, event) -> feed.ifPresent(it -> it.add(name, event)));
  }

  /** Starts to serve, until the framework stops. */
  void open(HostedFramework framework, SystemSpec system) {
    ConsoleFeed fresh = new ConsoleFeed(system, events::millis);
    feed = Optional.of(fresh);
    try {
      WebConsole.Server server = framework.webConsole().serveNode(site, fresh, name);
      events.emit(new Event.Notice("web-console", server.page().toString()));
    } catch (IOException | CommandException e) {
      InetSocketAddress address = site.address();
      throw new InputException(
          "retile node: --web: cannot listen on %s, port %d: %s"
              .formatted(address.getHostString(), address.getPort(), e.getMessage()));
    }
  }
}
