package retile.cluster.request;

import java.io.IOException;
import java.time.Duration;
import java.util.Optional;
import retile.api.status.StopOutcome;

/**
 * Tells a process that the whole cluster stops. The reply is the outcome, or nothing if the process
 * is still at work after {@link #REPLY_WAIT}. The request may then be repeated.
 *
 * @param seenEpoch the newest plan that the operator has seen
 * @param limit how long a tile waits for a plan that records the stop
 */
public record ClusterStopRequest(long seenEpoch, Duration limit) {
  /** The kind of the request. */
  public static final String KIND = "stop";

  /** How long a process holds its reply back for the outcome. */
  public static final Duration REPLY_WAIT = Duration.ofSeconds(1);

  /** Returns the request as it travels. */
  public byte[] encode() {
    return new RequestWriter().number(seenEpoch).number(limit.toMillis()).toArray();
  }

  /** Reads a request. */
  public static ClusterStopRequest decode(byte[] bytes) throws IOException {
    return RequestReader.read(
        bytes, in -> new ClusterStopRequest(in.number(), Duration.ofMillis(in.number())));
  }

  /** Returns a reply as it travels. */
  public static byte[] encodeReply(Optional<StopOutcome> outcome) {
    RequestWriter out = new RequestWriter();
    return out.optional(outcome, known -> out.text(known.name())).toArray();
  }

  /** Reads a reply. */
  public static Optional<StopOutcome> decodeReply(byte[] bytes) throws IOException {
    return RequestReader.read(bytes, in -> in.optional(() -> StopOutcome.valueOf(in.text())));
  }
}
