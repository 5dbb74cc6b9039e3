package retile.host;

import org.osgi.service.component.annotations.Component;
import org.osgi.service.component.annotations.Deactivate;
import retile.api.log.LogSink;
import retile.cluster.log.LogStore;

/** Offers this process's log to whatever runs nodes. It lasts from one generation to the next. */
@Component(
    immediate = true,
    service = {LogSink.class, TileLog.class})
public final class TileLog implements LogSink {
  private final LogStore store = new LogStore();

  LogStore store() {
    return store;
  }

  @Override
  public void append(String instance, String node, String line) {
    store.append(instance, node, line);
  }

  @Deactivate
  void close() {
    store.close();
  }
}
