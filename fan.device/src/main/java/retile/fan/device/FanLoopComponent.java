package retile.fan.device;

import java.util.SplittableRandom;
import java.util.concurrent.ScheduledExecutorService;
import java.util.concurrent.ScheduledThreadPoolExecutor;
import java.util.concurrent.ThreadPoolExecutor;
import java.util.concurrent.TimeUnit;
import org.osgi.service.component.annotations.Activate;
import org.osgi.service.component.annotations.Component;
import org.osgi.service.component.annotations.Deactivate;
import org.osgi.service.component.annotations.Reference;
import retile.api.host.Event;
import retile.api.host.EventSink;
import retile.api.host.Identity;
import retile.api.node.Gateway;
import retile.api.status.Epoch;
import retile.api.status.FanMonitor;
import retile.api.status.FanStatus;
import retile.api.voting.Voting;

/** Runs the fan's loop in a framework, on a thread of its own. */
@Component(immediate = true)
public final class FanLoopComponent implements FanMonitor {
  private final FanLoop.FanServices services;
  private final FanDriverProxy driver;
  private final FanLoop loop;
  private final ScheduledExecutorService timer;
  private volatile FanStatus status;

  /** Starts sampling. */
  @Activate
  public FanLoopComponent(
      @Reference(target = "(" + Identity.ROLE + "=" + Identity.DEVICE + ")") Identity identity,
      @Reference Gateway gateway,
      @Reference Voting voting,
      @Reference FanDriverProxy driver,
      @Reference EventSink events) {
    this.driver = driver;
    services = new FanLoop.FanServices(gateway, voting, driver, driver, events);
    loop =
        new FanLoop(
            identity.configuration().system(identity.system().problem()),
            services,
            new SplittableRandom().nextInt());
    status = loop.status();
    gateway.listen(new LockingListener());
    timer =
        new ScheduledThreadPoolExecutor(
            1, task -> new Thread(task, "retile-fan"), new ThreadPoolExecutor.DiscardPolicy());
    timer.execute(this::sample);
  }

  @Override
  public FanStatus status() {
    return status;
  }

  @Deactivate
  void close() throws InterruptedException {
    services.gateway().listen(null);
    timer.shutdownNow();
    timer.awaitTermination(1, TimeUnit.SECONDS);
    services.motor().setThrottle(0);
  }

  @SuppressWarnings("FutureReturnValueIgnored") // The task reports its own failures.
  private synchronized void sample() {
    try {
      FanDriverProxy.Presence presence = driver.presence();
      if (presence == FanDriverProxy.Presence.ABSENT) {
        loop.stop();
      }
      // The loop's time is its samples, so for it a swap of the driver takes none.
      if (presence != FanDriverProxy.Presence.AWAITED) {
        loop.sample();
      }
      status = loop.status();
    } catch (RuntimeException failure) {
      services.events().emit(new Event.Notice("fan-failed", "a sample failed: " + failure));
    }
    // A delay, not a rate: samples that caught up after a stall would use up the hold.
    timer.schedule(this::sample, loop.period().toMillis(), TimeUnit.MILLISECONDS);
  }

  private final class LockingListener implements Gateway.Listener {
    @Override
    public void adopt(Epoch epoch) {
      synchronized (FanLoopComponent.this) {
        loop.adopt(epoch);
      }
    }

    @Override
    public void receive(String tile, String instance, byte[] message) {
      synchronized (FanLoopComponent.this) {
        loop.receive(tile, instance, message);
      }
    }
  }
}
