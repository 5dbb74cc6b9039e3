package retile.host;

import java.util.Map;
import org.osgi.framework.ServiceRegistration;
import retile.api.deploy.Deployer;
import retile.api.host.EventSink;
import retile.api.host.Identity;
import retile.api.model.Platform;
import retile.file.SystemFile;
import retile.launch.RunningFramework;
import retile.render.text.JsonOutput;

/**
 * Has the tile runtime run repairs in memory, unseen and unheard, before the tile joins its
 * cluster.
 */
final class WarmUp {
  /** Its tiles adopt enough plans in all for the JVM to compile that code. */
  private static final String SYSTEM =
      """
      platform: {mesh: 3x4}
      applications:
        - {name: pair, replicas: 2, grid: 2x1, oriented: true}
        - {name: allocator, replicas: 3, allocator: true}
        - {name: row, grid: 1x2}
      timing: {heartbeat: 100ms, timeout: 200ms}
      """;

  private WarmUp() {}

  /** Returns when the warm-up is over, and the framework is idle again. */
  static void run(RunningFramework framework) {
    Identity identity = new Identity("1", SystemFile.parse("warm-up", SYSTEM).system());
    Platform platform = identity.system().problem().platform();
    // Formatting each event warms up that code too.
    ServiceRegistration<?> sink =
        framework.override(EventSink.class, event -> JsonOutput.event(0, "1", event, platform));

    framework
        .register(
            Identity.class,
            identity,
            Map.of(Identity.ROLE, Identity.REHEARSAL, Deployer.WARM_UP, true))
        .unregister();
    sink.unregister();
  }
}
