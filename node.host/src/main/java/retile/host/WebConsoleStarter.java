package retile.host;

import java.io.IOException;
import java.net.InetSocketAddress;
import java.util.Locale;
import java.util.Optional;
import org.jspecify.annotations.Nullable;
import org.osgi.framework.BundleContext;
import org.osgi.service.component.annotations.Activate;
import org.osgi.service.component.annotations.Component;
import org.osgi.service.component.annotations.Deactivate;
import org.osgi.service.component.annotations.Reference;
import retile.api.allocation.Allocation;
import retile.api.console.CommandException;
import retile.api.console.WebConsole;
import retile.api.host.Event;
import retile.file.InputException;
import retile.launch.LaunchProperty;
import retile.launch.RunningFramework;
import retile.render.web.ConsoleFeed;

/**
 * Serves the read-only web console, if asked to. Each generation gets a new one, as its epochs
 * start again.
 */
@Component(immediate = true)
public final class WebConsoleStarter {
  private final EventLog events;
  private EventLog.@Nullable Listener listener;
  private WebConsole.@Nullable Server server;

  /** Starts to serve. If that fails, the process ends with the reason. */
  @Activate
  public WebConsoleStarter(
      BundleContext context,
      @Reference LocalPeer peer,
      @Reference Allocation allocation,
      @Reference EventLog events,
      @Reference ProcessLifecycle lifecycle) {
    this.events = events;
    try {
      LaunchProperty.WEB
          .text()
          .map(LaunchProperty::site)
          .ifPresent(site -> serve(site, new RunningFramework(context), peer, allocation));
    } catch (InputException e) {
      lifecycle.fail(e);
    }
  }

  @Deactivate
  void close() {
    Optional.ofNullable(listener).ifPresent(events::remove);
    Optional.ofNullable(server).ifPresent(WebConsole.Server::close);
  }

  private void serve(
      WebConsole.Site site, RunningFramework framework, LocalPeer peer, Allocation allocation) {
    ConsoleFeed feed =
        new ConsoleFeed(peer.cluster().system(), events::millis, allocation, framework::solver);
    listener = (millis, event) -> feed.add(peer.name(), event);
    events.listen(listener);
    try {
      server = framework.webConsole().serveNode(site, feed, peer.name());
      events.emit(new Event.Notice("web-console", server.page().toString()));
    } catch (IOException | CommandException e) {
      InetSocketAddress address = site.address();
      throw new InputException(
          String.format(
              Locale.ROOT,
              "retile node: --web: cannot listen on %s, port %d: %s",
              address.getHostString(),
              address.getPort(),
              e.getMessage()));
    }
  }
}
