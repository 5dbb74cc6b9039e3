package retile.net.call;

import java.io.IOException;
import java.nio.charset.StandardCharsets;
import java.time.Duration;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.BlockingQueue;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.ThreadLocalRandom;
import java.util.function.BiConsumer;
import retile.api.host.Clock;
import retile.api.net.Endpoint;
import retile.api.net.Refusal;
import retile.net.auth.RemotePeer;

/** Both sides of one endpoint's calls. Thread-safe. */
public final class Calls implements AutoCloseable {
  private static final int LARGE_BYTES = 64 << 10;
  private static final long WINDOW_LASTS_MILLIS = 1_000;

  private record KeptWindow(SendWindow window, long millis) {}

  private final BiConsumer<RemotePeer, Segment> out;
  private final Clock clock;
  private final RequestServer server;
  private final Map<Long, BlockingQueue<Segment>> waiting = new ConcurrentHashMap<>();

  /** A bundle is a series of large requests, and each goes on at the rate of the one before. */
  private final Map<RemotePeer, KeptWindow> windows = new ConcurrentHashMap<>();

  private volatile boolean closed;

  /** Sends its messages through {@code out}, which may lose them and must not block. */
  public Calls(BiConsumer<RemotePeer, byte[]> out, Clock clock) {
    this.out = (to, segment) -> out.accept(to, segment.encode());
    this.clock = clock;
    server = new RequestServer(this.out, clock);
  }

  /** See {@link Endpoint#ask}. The message of a failure reads on from the process's name. */
  public byte[] ask(RemotePeer process, String kind, byte[] body, Duration limit)
      throws IOException, InterruptedException {
    if (body.length > Endpoint.REQUEST_LIMIT) {
      throw new IOException("cannot be sent more than " + (Endpoint.REQUEST_LIMIT >> 20) + " MiB");
    }
    long id = ThreadLocalRandom.current().nextLong();
    BlockingQueue<Segment> inbox = CallConnection.newInbox();
    KeptWindow kept = body.length < LARGE_BYTES ? null : windows.remove(process);
    SendWindow window =
        kept != null && clock.millis() - kept.millis() < WINDOW_LASTS_MILLIS
            ? kept.window()
            : new SendWindow();
    waiting.put(id, inbox);
    try {
      CallConnection call =
          new CallConnection(
              inbox,
              true,
              id,
              segment -> out.accept(process, segment),
              window,
              closed ? 0 : limit.toMillis(),
              clock);
      call.write(kind, body);
      CallConnection.CallHead head = call.readHead();
      byte[] reply = call.read(head.length());
      if (head.label().equals(RequestServer.REFUSED)) {
        throw new Refusal(new String(reply, StandardCharsets.UTF_8));
      }
      if (body.length >= LARGE_BYTES) {
        windows.put(process, new KeptWindow(window, clock.millis()));
      }
      return reply;
    } catch (IOException e) {
      throw closed ? new IOException("cannot be asked: the endpoint is closed", e) : e;
    } finally {
      waiting.remove(id);
      out.accept(process, Segment.of(Segment.SegmentType.END, true, id, 0));
    }
  }

  /** See {@link Endpoint#serve}. */
  public void serve(String kind, Endpoint.Handler handler) {
    server.serve(kind, handler);
  }

  /** Takes a message without blocking, and returns whether it was well formed. */
  public boolean receive(RemotePeer from, byte[] message) {
    Segment segment = Segment.decode(message);
    if (segment != null && segment.fromCaller()) {
      server.receive(from, segment);
    } else if (segment != null) {
      Optional.ofNullable(waiting.get(segment.call())).ifPresent(inbox -> inbox.offer(segment));
    }
    return segment != null;
  }

  @Override
  public void close() {
    closed = true;
    server.close();
    waiting.forEach((id, inbox) -> inbox.offer(Segment.of(Segment.SegmentType.END, false, id, 0)));
  }
}
