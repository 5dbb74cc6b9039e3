package retile.host;

import java.io.BufferedReader;
import java.io.IOException;
import java.io.InputStream;
import java.io.InputStreamReader;
import java.nio.charset.StandardCharsets;
import java.util.Optional;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.TimeUnit;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;
import retile.api.hardware.Panel;
import retile.api.host.Transport;
import retile.launch.HostedFramework;
import retile.launch.PausableClock;
import retile.render.text.ExitStatus;
import retile.cluster.request.DemoControlMessage;

/**
 * Ties a node to {@code demo --processes} by its standard input. The demo's faults arrive there,
 * and when the demo ends, in whatever way, the pipe closes and the node exits.
 */
final class DemoControlPipe {
  private static final long EXIT_SECONDS = 3;

  private final PausableClock clock = new PausableClock();
  private final CompletableFuture<Void> released = new CompletableFuture<>();
  private volatile Set<String> cutOff = Set.of();
  private boolean corrupt;
  private Optional<HostedFramework> framework = Optional.empty();

  /** Follows the input, and calls {@code abandon} at its end. */
  void hold(InputStream input, Runnable abandon) {
    Thread thread = new Thread(() -> follow(input, abandon), "retile-leash");
    thread.setDaemon(true);
    thread.start();
  }

  /** Runs a node, once the demo lets it. */
  StopReason run(RunningNode node) throws InterruptedException {
    synchronized (this) {
      framework = Optional.of(node.framework());
      setSwitch();
    }
    node.await(released);
    Transport wire = node.endpoint();
    Transport cuttable =
        new Transport() {
          @Override
          public void send(String to, byte[] message) {
            if (!cutOff.contains(to)) {
              wire.send(to, message);
            }
          }

          @Override
          public void listen(@Nullable Consumer<byte[]> receiver) {
            wire.listen(receiver);
          }
        };
    return node.run(cuttable, clock);
  }

  private void follow(InputStream input, Runnable abandon) {
    BufferedReader in = new BufferedReader(new InputStreamReader(input, StandardCharsets.UTF_8));
    try {
      for (String line = in.readLine(); line != null; line = in.readLine()) {
        obey(DemoControlMessage.decode(line));
      }
    } catch (IOException | IllegalArgumentException broken) {
      // The same as its end.
    }
    abandon.run();
    CompletableFuture.delayedExecutor(EXIT_SECONDS, TimeUnit.SECONDS)
        .execute(() -> Runtime.getRuntime().halt(ExitStatus.NO));
  }

  private synchronized void obey(DemoControlMessage tug) {
    cutOff = Set.copyOf(tug.cutOff());
    corrupt = tug.corrupt();
    setSwitch();
    // Not SIGSTOP: a stopped process would outlive a demo that is killed.
    clock.pause(tug.pause());
    if (tug.released()) {
      released.complete(null);
    }
  }

  private void setSwitch() {
    framework
        .flatMap(each -> each.service(Panel.class))
        .ifPresent(panel -> panel.setCorruptSwitch(corrupt));
  }
}
