package retile.tile.host;

import java.util.HashMap;
import java.util.Map;
import java.util.function.Function;
import java.util.function.Supplier;
import retile.tile.plan.PeerIndex;
import retile.tile.plan.ProtocolText;

/**
 * Writes one tile's decisions to its {@link DecisionLog}. Each text is a function, which is called
 * only if there is a log, and which must change nothing.
 */
public final class DecisionWriter {
  private final DecisionLog log;
  private final Supplier<PeerIndex> peers;
  private final Map<Object, String> lastBySubject = new HashMap<>();

  /** Starts with nothing said. */
  public DecisionWriter(DecisionLog log, Supplier<PeerIndex> peers) {
    this.log = log;
    this.peers = peers;
  }

  /** Returns whether there is a log, for callers that must do work to find a reason. */
  public boolean isEnabled() {
    return !log.equals(DecisionLog.NONE);
  }

  /** Logs a decision that is taken once. */
  public void log(DecisionLog.Topic topic, Function<ProtocolText, String> text) {
    if (isEnabled()) {
      log.write(topic, text.apply(new ProtocolText(peers.get())));
    }
  }

  /** Logs a decision that is taken at every tick, if it differs from the last on its subject. */
  public void logChange(
      DecisionLog.Topic topic, Object subject, Function<ProtocolText, String> text) {
    if (isEnabled()) {
      String line = text.apply(new ProtocolText(peers.get()));
      if (!line.equals(lastBySubject.put(subject, line))) {
        log.write(topic, line);
      }
    }
  }

  /** Logs that a subject is back to normal, if {@link #logChange} has said otherwise. */
  public void logEnd(DecisionLog.Topic topic, Object subject, Function<ProtocolText, String> text) {
    if (isEnabled() && lastBySubject.remove(subject) != null) {
      log.write(topic, text.apply(new ProtocolText(peers.get())));
    }
  }

  /** Lets the next decision on a subject be logged even if it repeats the last. */
  public void forget(Object subject) {
    if (isEnabled()) {
      lastBySubject.remove(subject);
    }
  }
}
