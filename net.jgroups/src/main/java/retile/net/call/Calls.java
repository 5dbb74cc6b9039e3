package retile.net.call;

import java.io.IOException;
import java.time.Duration;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.SynchronousQueue;
import java.util.concurrent.ThreadLocalRandom;
import java.util.concurrent.ThreadPoolExecutor;
import java.util.concurrent.TimeUnit;
import java.util.function.BiConsumer;
import retile.api.host.Clock;
import retile.api.net.Endpoint;
import retile.net.auth.RemotePeer;

/** Both sides of one endpoint's calls. Thread-safe. */
public final class Calls implements AutoCloseable {
  private static final int MOST_WORKERS = 32;

  private final BiConsumer<RemotePeer, byte[]> out;
  private final Clock clock;
  private final RequestServer server;
  private final Map<Long, OutgoingCall> waiting = new ConcurrentHashMap<>();
  private final ExecutorService workers =
      new ThreadPoolExecutor(
          0,
          MOST_WORKERS,
          5,
          TimeUnit.SECONDS,
          new SynchronousQueue<>(),
          task -> {
            Thread thread = new Thread(task, "retile-request");
            thread.setDaemon(true);
            return thread;
          });

  /** Sends its messages through {@code out}, which may lose them and must not block. */
  public Calls(BiConsumer<RemotePeer, byte[]> out, Clock clock) {
    this.out = out;
    this.clock = clock;
    server = new RequestServer((to, part) -> out.accept(to, part.encode()), workers, clock);
  }

  /** See {@link Endpoint#ask}. The message of a failure reads on from the process's name. */
  public byte[] ask(RemotePeer process, String kind, byte[] body, Duration limit)
      throws IOException, InterruptedException {
    if (body.length > Endpoint.REQUEST_LIMIT) {
      throw new IOException("cannot be sent more than " + (Endpoint.REQUEST_LIMIT >> 20) + " MiB");
    }
    long id = ThreadLocalRandom.current().nextLong();
    OutgoingCall call = new OutgoingCall(id, part -> out.accept(process, part.encode()), clock);
    waiting.put(id, call);
    try {
      if (workers.isShutdown()) {
        call.abandon();
      }
      return call.run(RequestServer.wrap(kind, body), limit);
    } finally {
      waiting.remove(id);
      out.accept(process, CallMessage.of(CallMessage.CallStep.DONE, id, 0, 0).encode());
    }
  }

  /** See {@link Endpoint#serve}. */
  public void serve(String kind, Endpoint.Handler handler) {
    server.serve(kind, handler);
  }

  /** Takes a message without blocking, and returns whether it was well formed. */
  public boolean receive(RemotePeer from, byte[] message) {
    CallMessage part = CallMessage.decode(message);
    if (part != null && part.step().isFromCaller()) {
      server.receive(from, part);
    } else if (part != null) {
      Optional.ofNullable(waiting.get(part.call())).ifPresent(call -> call.receive(part));
    }
    return part != null;
  }

  @Override
  public void close() {
    workers.shutdownNow();
    waiting.values().forEach(OutgoingCall::abandon);
  }
}
