package retile.cluster.request;

import java.io.IOException;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Collection;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import retile.api.model.Configuration;
import retile.api.net.Endpoint;

/**
 * A request and its reply alike, by which two holders of a folder come to know the newer of their
 * configurations. Only committed ones are passed on.
 *
 * @param revision the newest that the sender knows
 * @param configuration that revision, if the receiver is known to lack it
 */
public record ConfigurationNews(long revision, Optional<Configuration> configuration) {
  /** The kind of the request. */
  public static final String KIND = "configuration";

  /** Returns what the holder of a configuration tells one who knows a revision. */
  public static ConfigurationNews of(Configuration own, long known) {
    return new ConfigurationNews(
        own.revision(), Optional.of(own).filter(unused -> own.revision() > known));
  }

  /** Returns the message as it travels. */
  public byte[] encode() {
    RequestWriter out = new RequestWriter().number(revision);
    return out.optional(configuration, present -> new ConfigurationFields().write(out, present))
        .toArray();
  }

  /** Reads a message. */
  public static ConfigurationNews decode(byte[] bytes) throws IOException {
    return RequestReader.read(
        bytes,
        in ->
            new ConfigurationNews(
                in.number(), in.optional(() -> new ConfigurationFields().read(in))));
  }

  /**
   * Asks processes side by side, and then tells those that are behind.
   *
   * @param limit how long each may take for each of the two requests
   * @return the newest configuration, which may be {@code own}
   */
  public static Configuration exchange(
      Endpoint endpoint, Collection<String> nodes, Configuration own, Duration limit)
      throws InterruptedException {
    Configuration newest = own;
    List<String> behind = new ArrayList<>();
    byte[] question = of(own, own.revision()).encode();
    for (Map.Entry<String, byte[]> reply :
        ParallelRequest.of(endpoint, nodes, KIND, question, limit).replies().entrySet()) {
      try {
        ConfigurationNews news = decode(reply.getValue());
        if (news.revision() < own.revision()) {
          behind.add(reply.getKey());
        } else if (news.revision() > newest.revision()) {
          newest = news.configuration().orElse(newest);
        }
      } catch (IOException unreadable) {
        // As good as no answer.
      }
    }
    if (!behind.isEmpty()) {
      ParallelRequest.of(endpoint, behind, KIND, of(newest, 0).encode(), limit);
    }
    return newest;
  }
}
