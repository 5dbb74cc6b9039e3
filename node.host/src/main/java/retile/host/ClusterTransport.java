package retile.host;

import java.io.IOException;
import java.util.Optional;
import org.jspecify.annotations.Nullable;
import org.osgi.framework.BundleContext;
import org.osgi.framework.ServiceRegistration;
import org.osgi.service.component.annotations.Activate;
import org.osgi.service.component.annotations.Component;
import org.osgi.service.component.annotations.Deactivate;
import org.osgi.service.component.annotations.Reference;
import retile.api.host.Transport;
import retile.api.net.Endpoint;
import retile.api.net.Network;
import retile.file.InputException;

/**
 * Opens this peer's UDP port, and offers it as the protocol's {@link Transport} and as an {@link
 * Endpoint}.
 */
@Component(immediate = true)
public final class ClusterTransport {
  private @Nullable Endpoint endpoint;
  private @Nullable ServiceRegistration<?> registration;

  /**
   * Offers the services only if the port opens. If it does not, the process ends with the reason.
   */
  @Activate
  public ClusterTransport(
      BundleContext context,
      @Reference LocalPeer peer,
      @Reference Network network,
      @Reference EventLog events,
      @Reference ProcessLifecycle lifecycle) {
    try {
      endpoint = network.join(peer.cluster().network(), peer.name(), events);
      registration =
          context.registerService(
              new String[] {Transport.class.getName(), Endpoint.class.getName()}, endpoint, null);
    } catch (IOException e) {
      Network.Peer self = peer.cluster().node(peer.name());
      lifecycle.fail(
          new InputException(
              peer.cluster().paths().cluster()
                  + ": node "
                  + peer.name()
                  + " cannot listen on "
                  + self.host()
                  + ", UDP port "
                  + self.port()
                  + ": "
                  + cause(e)));
    }
  }

  @Deactivate
  void close() {
    Optional.ofNullable(registration).ifPresent(ServiceRegistration::unregister);
    Optional.ofNullable(endpoint).ifPresent(Endpoint::close);
  }

  private static String cause(IOException failure) {
    String cause = String.valueOf(failure.getMessage());
    if (cause.contains("already in use")) {
      return "the port is already in use, by this node run from another folder or by another program";
    }
    return cause.contains("assign requested address")
        ? "this machine does not have that address"
        : cause;
  }
}
