package retile.net.call;

import java.io.IOException;
import java.nio.charset.StandardCharsets;
import java.time.Duration;
import java.util.concurrent.ArrayBlockingQueue;
import java.util.concurrent.BlockingQueue;
import java.util.concurrent.TimeUnit;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;
import retile.api.host.Clock;
import retile.api.net.Endpoint;
import retile.api.net.Refusal;

/** One call, on the caller's thread. */
final class OutgoingCall {
  private static final long SILENCE_MILLIS = 5_000;
  private static final long FIRST_RETRY_MILLIS = 50;
  private static final long LAST_RETRY_MILLIS = 400;
  private static final int SMALLEST_CHUNK = 1 << 10;

  private final long id;
  private final Consumer<CallMessage> out;
  private final Clock clock;
  private final BlockingQueue<CallMessage> answers = new ArrayBlockingQueue<>(16);
  private int chunk = CallMessage.LARGEST_CHUNK;
  private int pushed;
  private byte @Nullable [] reply;
  private int pulled;
  private boolean refused;
  private volatile boolean abandoned;

  OutgoingCall(long id, Consumer<CallMessage> out, Clock clock) {
    this.id = id;
    this.out = out;
    this.clock = clock;
  }

  void receive(CallMessage answer) {
    answers.offer(answer);
  }

  void abandon() {
    abandoned = true;
    receive(CallMessage.of(CallMessage.CallStep.UNKNOWN, id, 0, 0));
  }

  byte[] run(byte[] request, Duration limit) throws IOException, InterruptedException {
    long start = clock.millis();
    long answeredAt = start;
    long retryMillis = FIRST_RETRY_MILLIS;
    long sendAt = start;
    while (reply == null || pulled < reply.length) {
      long now = clock.millis();
      if (now - answeredAt >= SILENCE_MILLIS || now - start >= limit.toMillis()) {
        throw new IOException(
            pushed == 0 || now - answeredAt >= SILENCE_MILLIS
                ? "does not answer"
                : "did not reply in time");
      }
      if (now >= sendAt) {
        out.accept(
            pushed < request.length
                ? CallMessage.slice(CallMessage.CallStep.PUSH, id, request, pushed, chunk)
                : CallMessage.of(CallMessage.CallStep.PULL, id, chunk, pulled));
        sendAt = now + retryMillis;
        retryMillis = Math.min(2 * retryMillis, LAST_RETRY_MILLIS);
      }
      CallMessage answer =
          answers.poll(
              Math.min(sendAt - now, limit.toMillis() - (now - start)), TimeUnit.MILLISECONDS);
      if (answer == null) {
        // One lost datagram loses a whole chunk.
        chunk = Math.max(SMALLEST_CHUNK, chunk / 4);
        continue;
      }
      answeredAt = clock.millis();
      if (take(answer, request.length)) {
        chunk = Math.min(CallMessage.LARGEST_CHUNK, chunk + SMALLEST_CHUNK);
        retryMillis = FIRST_RETRY_MILLIS;
        sendAt = answeredAt;
      }
    }
    if (refused) {
      throw new Refusal(new String(reply, StandardCharsets.UTF_8));
    }
    return reply;
  }

  /** Returns whether an answer brings the call further. */
  private boolean take(CallMessage answer, int requestBytes) throws IOException {
    if (answer.step() == CallMessage.CallStep.UNKNOWN) {
      throw new IOException(
          abandoned ? "cannot be asked: the endpoint is closed" : "restarted before it replied");
    }
    if (answer.step() == CallMessage.CallStep.GOT) {
      int before = pushed;
      pushed = Math.max(pushed, Math.min(answer.offset(), requestBytes));
      return pushed > before && pushed < requestBytes;
    }
    if (answer.total() > Endpoint.REQUEST_LIMIT) {
      throw new IOException("sent a reply that is too large");
    }
    if (reply == null) {
      reply = new byte[answer.total()];
      refused = answer.step() == CallMessage.CallStep.REFUSAL;
      pushed = requestBytes;
    }
    if (answer.offset() != pulled || answer.total() != reply.length) {
      return false;
    }
    answer.copyInto(reply);
    pulled += answer.length();
    return answer.length() > 0;
  }
}
