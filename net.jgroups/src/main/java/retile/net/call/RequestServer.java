package retile.net.call;

import java.io.IOException;
import java.nio.charset.StandardCharsets;
import java.util.HashMap;
import java.util.Iterator;
import java.util.LinkedHashMap;
import java.util.Map;
import java.util.Objects;
import java.util.concurrent.BlockingQueue;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.RejectedExecutionException;
import java.util.concurrent.Semaphore;
import java.util.concurrent.SynchronousQueue;
import java.util.concurrent.ThreadPoolExecutor;
import java.util.concurrent.TimeUnit;
import java.util.function.BiConsumer;
import retile.api.host.Clock;
import retile.api.net.Endpoint;
import retile.api.net.Refusal;
import retile.net.auth.RemotePeer;
import retile.net.call.Segment.SegmentType;

/** Takes requests, and has each handled once. Thread-safe. */
final class RequestServer implements AutoCloseable {
  /** The label of a reply that is the reason for a refusal. */
  static final String REFUSED = "refused";

  /** Well beyond the silence after which a caller gives up. */
  private static final long KEEP_MILLIS = 15_000;

  private static final int MOST_ENDED = 4_096;
  private static final int MOST_HANDLERS = 32;

  /** A request is in memory as it arrived, and twice more while its handler decodes it. */
  private static final int COPIES = 3;

  private record CallKey(RemotePeer from, long id) {}

  private final BiConsumer<RemotePeer, Segment> out;
  private final Clock clock;
  private final Map<String, Endpoint.Handler> handlers = new ConcurrentHashMap<>();
  private final Map<CallKey, BlockingQueue<Segment>> open = new HashMap<>();

  /** When each ended, oldest first. A late copy of such a request is not handled again. */
  private final Map<CallKey, Long> ended = new LinkedHashMap<>();

  /** One largest request may be arriving, and small ones beside it. */
  private final Semaphore arrivingBytes = new Semaphore(Endpoint.REQUEST_LIMIT + (2 << 20));

  private final Semaphore freeHandlers = new Semaphore(MOST_HANDLERS);

  /** More than there are handlers, so that some are left to refuse. */
  private final ExecutorService workers =
      new ThreadPoolExecutor(
          0,
          2 * MOST_HANDLERS,
          5,
          TimeUnit.SECONDS,
          new SynchronousQueue<>(),
          task -> {
            Thread thread = new Thread(task, "retile-request");
            thread.setDaemon(true);
            return thread;
          });

  RequestServer(BiConsumer<RemotePeer, Segment> out, Clock clock) {
    this.out = out;
    this.clock = clock;
  }

  void serve(String kind, Endpoint.Handler handler) {
    handlers.put(kind, handler);
  }

  /** Hands a segment to its call's thread, without blocking. */
  synchronized void receive(RemotePeer from, Segment segment) {
    CallKey key = new CallKey(from, segment.call());
    BlockingQueue<Segment> inbox = open.get(key);
    if (inbox != null && segment.type() == SegmentType.PING) {
      // The call's own thread may be in its handler.
      out.accept(from, Segment.of(SegmentType.PING, false, key.id(), 0));
    } else if (inbox != null) {
      inbox.offer(segment);
    } else if (segment.type() == SegmentType.DATA
        && segment.seqno() == 1
        && !ended.containsKey(key)) {
      accept(key, segment);
    } else if (segment.seqno() > 0) {
      out.accept(from, Segment.of(SegmentType.END, false, key.id(), 0));
    }
  }

  /** Opens a call if there is room. Otherwise its caller repeats the first segment. */
  private void accept(CallKey key, Segment first) {
    long now = clock.millis();
    for (Iterator<Long> oldest = ended.values().iterator();
        oldest.hasNext() && now - oldest.next() > KEEP_MILLIS; ) {
      oldest.remove();
    }
    if (ended.size() < MOST_ENDED) {
      BlockingQueue<Segment> inbox = CallConnection.newInbox();
      inbox.add(first);
      try {
        workers.execute(() -> converse(key, inbox));
        open.put(key, inbox);
      } catch (RejectedExecutionException full) {
        // As if the segment were lost.
      }
    }
  }

  private void converse(CallKey key, BlockingQueue<Segment> inbox) {
    try {
      CallConnection call =
          new CallConnection(
              inbox,
              false,
              key.id(),
              segment -> out.accept(key.from(), segment),
              new SendWindow(),
              Long.MAX_VALUE,
              clock);
      CallConnection.CallHead head = call.readHead();
      String label = "";
      byte[] reply;
      try {
        reply = handle(head.label(), readRequest(call, head.length()));
      } catch (Refusal refusal) {
        label = REFUSED;
        reply = String.valueOf(refusal.getMessage()).getBytes(StandardCharsets.UTF_8);
      }
      call.write(label, reply);
      call.awaitAcknowledged();
    } catch (IOException | InterruptedException gone) {
      // The caller has given up or died, or this endpoint is closing.
    } finally {
      synchronized (this) {
        open.remove(key);
        ended.put(key, clock.millis());
      }
    }
  }

  private byte[] readRequest(CallConnection call, int length)
      throws IOException, InterruptedException {
    if (!arrivingBytes.tryAcquire(length)) {
      throw new Refusal("it is busy with other large requests");
    }
    try {
      if (!hasRoomFor((long) COPIES * length)) {
        throw new Refusal("it has too little memory for the request");
      }
      return call.read(length);
    } finally {
      arrivingBytes.release(length);
    }
  }

  private byte[] handle(String kind, byte[] request) throws Refusal {
    if (!freeHandlers.tryAcquire()) {
      throw new Refusal("it is busy with other requests");
    }
    try {
      Endpoint.Handler handler = handlers.get(kind);
      if (handler == null) {
        throw new IOException("it takes no \"" + kind + "\" requests");
      }
      byte[] reply = handler.answer(request);
      if (reply.length > Endpoint.REQUEST_LIMIT) {
        throw new IOException("the reply is too large");
      }
      return reply;
    } catch (IOException
        | InterruptedException
        | RuntimeException
        | OutOfMemoryError
        | LinkageError e) {
      throw new Refusal(Objects.requireNonNullElse(e.getMessage(), e.toString()));
    } finally {
      freeHandlers.release();
    }
  }

  /** Asks beforehand, because an allocation that fails ends the process. */
  private static boolean hasRoomFor(long bytes) {
    if (freeBytes() < bytes) {
      System.gc();
    }
    return freeBytes() >= bytes;
  }

  private static long freeBytes() {
    Runtime runtime = Runtime.getRuntime();
    return runtime.maxMemory() - runtime.totalMemory() + runtime.freeMemory();
  }

  @Override
  public void close() {

    workers.shutdownNow();
  }
}
