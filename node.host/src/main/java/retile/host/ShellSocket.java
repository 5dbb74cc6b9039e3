package retile.host;

import java.io.IOException;
import java.util.Optional;
import org.jspecify.annotations.Nullable;
import org.osgi.framework.BundleContext;
import org.osgi.service.component.annotations.Activate;
import org.osgi.service.component.annotations.Component;
import org.osgi.service.component.annotations.Deactivate;
import org.osgi.service.component.annotations.Reference;
import retile.api.host.Event;
import retile.cluster.disk.DurableFiles;
import retile.cluster.shell.ShellServer;
import retile.launch.RunningFramework;

/** Serves this framework's shell to {@code retile shell}. */
@Component(immediate = true)
public final class ShellSocket {
  private @Nullable ShellServer server;

  /** Opens the socket. If that fails, the process runs on without it. */
  @Activate
  public ShellSocket(BundleContext context, @Reference LocalPeer peer, @Reference EventLog events) {
    try {
      server = new ShellServer(peer.stateFolder(), new RunningFramework(context)::shell);
    } catch (IOException e) {
      events.emit(
          new Event.Notice("no-shell", "its socket cannot be made: " + DurableFiles.why(e)));
    }
  }

  @Deactivate
  void close() {
    Optional.ofNullable(server).ifPresent(ShellServer::close);
  }
}
