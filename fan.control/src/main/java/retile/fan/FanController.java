package retile.fan;

import java.util.Optional;
import org.jspecify.annotations.Nullable;
import org.osgi.service.component.annotations.Component;
import retile.api.model.FanSettings;
import retile.api.node.Node;
import retile.api.node.NodeContext;
import retile.fan.wire.Reading;

/**
 * A proportional controller. It has no state, so healthy replicas give the same command for a
 * sample, and a new copy is right from its first answer.
 */
@Component(
    factory = FanController.FACTORY,
    factoryProperty = "retile.trusted:Boolean=true",
    service = {})
public final class FanController implements Node {
  /** The component's name in a system file. */
  public static final String FACTORY = "fan.controller";

  private @Nullable NodeContext context;

  @Override
  public void start(NodeContext started) {
    // An instance's further nodes only hold their tiles.
    if (started.node().equals(started.instance().application().nodes().get(0))) {
      context = started;
    }
  }

  @Override
  public void receive(String from, byte[] message) {
    Optional<Reading> thrust = Reading.decode(message);
    // An operator may change the settings while this copy runs.
    FanSettings settings = context == null ? null : context.system().fan().orElse(null);
    if (context != null && settings != null && thrust.isPresent()) {
      double command =
          settings.bias() + settings.gain() * (settings.target() - thrust.get().value());
      double output = context.output(Math.max(0, Math.min(1, command)));
      context.send(from, new Reading(thrust.get().sample(), output).encode());
    }
  }
}
