package retile.deploy.agent;

import org.osgi.framework.BundleContext;
import org.osgi.service.component.annotations.Activate;
import org.osgi.service.component.annotations.Component;
import org.osgi.service.component.annotations.Deactivate;
import org.osgi.service.component.annotations.Reference;
import retile.api.deploy.Deployment;
import retile.api.host.EventSink;
import retile.api.host.Identity;
import retile.api.net.Endpoint;
import retile.deploy.folder.DeployFolder;
import retile.deploy.folder.FrameworkServices;

/**
 * Takes part in rolling deploys, for as long as this framework is a tile or device of a cluster.
 */
@Component(immediate = true)
public final class DeployAgentComponent {
  private final DeployAgent agent;

  /** Starts to answer operators and peers. */
  @Activate
  public DeployAgentComponent(
      BundleContext context,
      @Reference DeployFolder folder,
      @Reference Deployment deployment,
      @Reference Endpoint endpoint,
      @Reference Identity identity,
      @Reference EventSink events) {
    agent = new DeployAgent(folder, deployment.state().resolve("releases"), events);
    agent.open(
        endpoint,
        () ->
            new FrameworkServices(context)
                .configuration().orElse(identity.configuration()).processes().stream()
                    .filter(peer -> !peer.equals(identity.name()))
                    .toList());
  }

  @Deactivate
  void close() {
    agent.close();
  }
}
