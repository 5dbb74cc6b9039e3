package retile.host;

import java.util.concurrent.TimeUnit;
import org.osgi.service.component.annotations.Component;
import retile.api.host.Clock;

/** The machine's monotonic clock. */
@Component
public final class MonotonicClock implements Clock {
  @Override
  public long millis() {
    return TimeUnit.NANOSECONDS.toMillis(System.nanoTime());
  }
}
