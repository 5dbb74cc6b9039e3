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
import retile.api.net.Endpoint;
import retile.api.net.Network;

/** Opens this peer's UDP port, and offers it as an {@link Endpoint}. */
@Component(immediate = true)
public final class ClusterTransport {
  private @Nullable Endpoint endpoint;
  private @Nullable ServiceRegistration<?> registration;

  /** Offers the service only if the port opens. If it does not, the run ends with the reason. */
  @Activate
  public ClusterTransport(
      BundleContext context,
      @Reference LocalPeer peer,
      @Reference Network network,
      @Reference EventLog events,
      @Reference ProcessLifecycle lifecycle) {
    try {
      endpoint = network.join(peer.cluster().network(), peer.name(), events);
      registration = context.registerService(Endpoint.class, endpoint, null);
    } catch (IOException e) {
      lifecycle.fail(new CannotListenException(peer.cluster(), peer.name(), e));
    }
  }

  @Deactivate
  void close() {
    Optional.ofNullable(registration).ifPresent(ServiceRegistration::unregister);
    Optional.ofNullable(endpoint).ifPresent(Endpoint::close);
  }
}
