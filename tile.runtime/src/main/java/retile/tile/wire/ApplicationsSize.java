package retile.tile.wire;

import java.util.List;
import retile.api.model.Application;
import retile.api.model.Configuration;
import retile.api.net.Endpoint;

/** How much of a message a list of applications takes. An applied list travels in every vote. */
public final class ApplicationsSize {
  /** Leaves half of a vote for its two plans. The network drops a message that is too large. */
  public static final int MOST_BYTES = Endpoint.MESSAGE_LIMIT / 2;

  private ApplicationsSize() {}

  /**
   * Returns the bytes of a changed configuration, which travels with the list and counts towards
   * the same limit.
   */
  public static int of(Configuration configuration) {
    return ConfigurationCodec.encode(configuration).length;
  }

  /** Returns the number of bytes. */
  public static int of(List<Application> applications) {
    WireWriter out = new WireWriter();
    ApplicationCodec.write(out, applications);
    return out.toArray().length;
  }
}
