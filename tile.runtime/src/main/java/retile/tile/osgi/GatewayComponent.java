package retile.tile.osgi;

import java.util.Optional;
import java.util.SplittableRandom;
import org.jspecify.annotations.Nullable;
import org.osgi.service.component.annotations.Activate;
import org.osgi.service.component.annotations.Component;
import org.osgi.service.component.annotations.Deactivate;
import org.osgi.service.component.annotations.Reference;
import retile.api.allocation.Allocation;
import retile.api.host.Clock;
import retile.api.host.Identity;
import retile.api.host.Transport;
import retile.api.node.Gateway;
import retile.api.status.Epoch;
import retile.tile.DeviceGateway;
import retile.tile.plan.PeerIndex;

/** Runs the fan node's part of the protocol in a framework, and makes it safe for any thread. */
@Component(immediate = true)
public final class GatewayComponent implements Gateway {
  private final Transport transport;
  private final DeviceGateway outpost;
  private final EventLoop loop;

  /** Starts to follow the plans. */
  @Activate
  public GatewayComponent(
      @Reference(target = "(" + Identity.ROLE + "=" + Identity.DEVICE + ")") Identity identity,
      @Reference Transport transport,
      @Reference Clock clock,
      @Reference Allocation allocation) {
    this.transport = transport;
    PeerIndex roster = new PeerIndex(identity.system(), identity.absent());
    outpost =
        new DeviceGateway(roster, allocation, transport, new SplittableRandom(), clock.millis());
    loop = new EventLoop("retile-gateway", clock, roster.pace().tick(), outpost::step, () -> {});
    transport.listen(bytes -> loop.post(millis -> outpost.receive(millis, bytes)));
    loop.start();
  }

  @Override
  public void listen(Gateway.@Nullable Listener listener) {
    loop.post(millis -> outpost.listen(listener));
  }

  @Override
  public Optional<Epoch> newestEpoch() {
    return outpost.newestEpoch();
  }

  @Override
  public void send(String tile, String instance, byte[] message) {
    loop.post(millis -> outpost.send(tile, instance, message));
  }

  @Override
  public void report(String tile) {
    loop.post(millis -> outpost.report(tile));
  }

  @Deactivate
  void close() throws InterruptedException {
    transport.listen(null);
    loop.close();
  }
}
