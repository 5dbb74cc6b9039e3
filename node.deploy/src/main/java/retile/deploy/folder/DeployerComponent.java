package retile.deploy.folder;

import java.io.IOException;
import java.nio.file.Path;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.osgi.framework.Bundle;
import org.osgi.framework.BundleContext;
import org.osgi.framework.ServiceRegistration;
import org.osgi.service.component.annotations.Activate;
import org.osgi.service.component.annotations.Component;
import org.osgi.service.component.annotations.Deactivate;
import retile.api.deploy.Deployer;
import retile.api.deploy.Deployment;
import retile.api.hardware.Handover;
import retile.api.host.EventSink;

/** Offers the deploy folder to the host, and the watchdog that covers a swap to the drivers. */
@Component(immediate = true)
public final class DeployerComponent implements Deployer {

  private final BundleContext context;
  private final DriverWatchdog watchdog;
  private final List<ServiceRegistration<?>> registrations = new CopyOnWriteArrayList<>();
  private volatile @Nullable DeployFolder folder;

  /** Registers the watchdog, which must be there before any driver starts. */
  @Activate
  public DeployerComponent(BundleContext context) {
    this.context = context;
    FrameworkServices services = new FrameworkServices(context);
    Bundle framework = services.systemBundle();
    watchdog =
        new DriverWatchdog(
            Handover.LIMIT,
            () -> framework.getState() == Bundle.ACTIVE,
            event -> services.find(EventSink.class).ifPresent(sink -> sink.emit(event)));
    registrations.add(context.registerService(Handover.class, watchdog, null));
  }

  @Override
  public void open(Deployment deployment) throws IOException, InterruptedException {
    Map<String, String> barred = new HashMap<>(deployment.barred());
    Stream.concat(
            Stream.of("retile.platform.api"),
            Stream.of(context.getBundles()).map(Bundle::getSymbolicName))
        .forEach(
            name ->
                barred.put(
                    name, name + " is part of Retile itself, and changes only with the package"));
    Path lastGood = deployment.state().resolve("framework").resolve("bundles");
    DeployFolder opened =
        new DeployFolder(
            context,
            new DeployFolder.Config(
                deployment.folder(), lastGood, deployment.shipped(), barred, BoundedWait.LIMIT));
    folder = opened;
    opened.open();
    registrations.add(context.registerService(Deployment.class, deployment, null));
    registrations.add(context.registerService(DeployFolder.class, opened, null));
  }

  @Deactivate
  void close() {
    Optional.ofNullable(folder).ifPresent(DeployFolder::close);
    watchdog.close();
    registrations.forEach(ServiceRegistration::unregister);
  }
}
