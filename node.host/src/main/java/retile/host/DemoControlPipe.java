package retile.host;

import java.io.BufferedReader;
import java.io.IOException;
import java.io.InputStreamReader;
import java.nio.charset.StandardCharsets;
import java.util.List;
import java.util.Set;
import java.util.concurrent.CountDownLatch;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;
import org.osgi.framework.BundleContext;
import org.osgi.framework.ServiceRegistration;
import org.osgi.service.component.annotations.Activate;
import org.osgi.service.component.annotations.Component;
import org.osgi.service.component.annotations.Reference;
import retile.api.hardware.Panel;
import retile.api.host.Clock;
import retile.api.host.Transport;
import retile.api.model.Configuration;
import retile.cluster.request.DemoControlMessage;
import retile.launch.LaunchProperty;
import retile.launch.PausableClock;
import retile.launch.RunningFramework;
import retile.render.text.ExitStatus;

/**
 * Lets {@code demo --processes} control this process through its standard input. The demo's faults
 * arrive there. When the demo ends, in whatever way, the pipe closes and the process exits.
 */
@Component(immediate = true, service = DemoControlPipe.class)
public final class DemoControlPipe {

  private final RunningFramework framework;
  private final ProcessLifecycle lifecycle;
  private final PausableClock clock = new PausableClock();
  private final CountDownLatch released = new CountDownLatch(1);
  private volatile Set<String> cutOff = Set.of();
  private boolean corrupt;

  /** Follows standard input, if a demo started this process. */
  @Activate
  public DemoControlPipe(BundleContext context, @Reference ProcessLifecycle lifecycle) {
    this.lifecycle = lifecycle;
    framework = new RunningFramework(context);
    if (LaunchProperty.CONTROLLED.isOn()) {
      Thread thread = new Thread(this::follow, "retile-demo-control");
      thread.setDaemon(true);
      thread.start();
    }
  }

  /** Waits until the demo lets the tile or device start. */
  void awaitRelease() throws InterruptedException {
    released.await();
    setSwitch();
  }

  /** Offers a clock that the demo can pause, and a transport whose links it can cut. */
  List<ServiceRegistration<?>> intercept(Transport real) {
    Transport cuttable =
        new Transport() {
          @Override
          public void send(String to, byte[] message) {
            if (!cutOff.contains(to)) {
              real.send(to, message);
            }
          }

          @Override
          public void listen(@Nullable Consumer<byte[]> receiver) {
            real.listen(receiver);
          }

          @Override
          public void follow(Configuration configuration) {
            real.follow(configuration);
          }
        };
    return List.of(
        framework.override(Transport.class, cuttable), framework.override(Clock.class, clock));
  }

  private void follow() {
    BufferedReader in =
        new BufferedReader(new InputStreamReader(System.in, StandardCharsets.UTF_8));
    try {
      for (String line = in.readLine(); line != null; line = in.readLine()) {
        apply(DemoControlMessage.decode(line));
      }
    } catch (IOException | IllegalArgumentException broken) {
      // The same as its end.
    }
    lifecycle.exit(StopReason.RESTART);
    ProcessLifecycle.haltAfter(ProcessLifecycle.STOP_LIMIT, ExitStatus.NO);
  }

  private synchronized void apply(DemoControlMessage message) {
    cutOff = Set.copyOf(message.cutOff());
    corrupt = message.corrupt();
    setSwitch();
    // Not SIGSTOP: a stopped process would outlive a demo that is killed.
    clock.pause(message.pause());
    if (message.released()) {
      released.countDown();
    }
  }

  private synchronized void setSwitch() {
    framework.service(Panel.class).ifPresent(panel -> panel.setCorruptSwitch(corrupt));
  }
}
