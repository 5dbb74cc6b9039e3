package retile.net.call;

import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.charset.StandardCharsets;
import java.util.Arrays;
import java.util.Iterator;
import java.util.LinkedHashMap;
import java.util.Map;
import java.util.Objects;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.Executor;
import java.util.concurrent.RejectedExecutionException;
import java.util.function.BiConsumer;
import retile.api.host.Clock;
import retile.api.net.Endpoint;
import retile.net.auth.DatagramAuthenticator;
import retile.net.auth.RemotePeer;

/** Collects requests, has each handled once, and keeps the replies until they are fetched. */
final class RequestServer {
  /** Well beyond the silence after which a caller gives up. */
  private static final long KEEP_MILLIS = 15_000;

  private static final int MOST_CALLS = 4_096;
  private static final int LONGEST_KIND = 255;
  private static final int LARGEST_REQUEST = 1 + LONGEST_KIND + Endpoint.REQUEST_LIMIT;

  /** One largest request, and room for small ones beside it. */
  private static final int MOST_BYTES = LARGEST_REQUEST + (2 << 20);

  /** A request is in memory as it arrived, without its kind, and as its handler decoded it. */
  private static final int COPIES = 3;

  private static final byte[] NOTHING = new byte[0];

  private record CallKey(RemotePeer from, long id) {}

  private static final class IncomingCall {
    private final int total;
    private byte[] request = NOTHING;
    private int arrived;
    private byte[] reply = NOTHING;
    private CallMessage.CallStep answer = CallMessage.CallStep.GOT;
    private long touchedAt;

    IncomingCall(int total) {
      this.total = total;
    }
  }

  private final BiConsumer<RemotePeer, CallMessage> out;
  private final Executor workers;
  private final Clock clock;
  private final Map<String, Endpoint.Handler> handlers = new ConcurrentHashMap<>();
  private final Map<CallKey, IncomingCall> calls = new LinkedHashMap<>(16, 0.75f, true);

  RequestServer(BiConsumer<RemotePeer, CallMessage> out, Executor workers, Clock clock) {
    this.out = out;
    this.workers = workers;
    this.clock = clock;
  }

  /** Returns a request as it travels. */
  static byte[] wrap(String kind, byte[] body) {
    byte[] name = kind.getBytes(StandardCharsets.UTF_8);
    if (name.length > LONGEST_KIND) {
      throw new IllegalArgumentException(
          "a kind of request has at most " + LONGEST_KIND + " bytes");
    }
    return ByteBuffer.allocate(1 + name.length + body.length)
        .put((byte) name.length)
        .put(name)
        .put(body)
        .array();
  }

  void serve(String kind, Endpoint.Handler handler) {
    handlers.put(kind, handler);
  }

  synchronized void receive(RemotePeer from, CallMessage part) {
    forgetOld();
    CallKey key = new CallKey(from, part.call());
    IncomingCall call = calls.get(key);
    if (call == null && part.step() == CallMessage.CallStep.PUSH && part.offset() == 0) {
      if (calls.size() >= MOST_CALLS) {
        return;
      }
      call = open(key, part.total());
    }
    if (call == null) {
      if (part.step() != CallMessage.CallStep.DONE) {
        out.accept(from, CallMessage.of(CallMessage.CallStep.UNKNOWN, key.id(), 0, 0));
      }
      return;
    }
    call.touchedAt = clock.millis();
    if (part.step() == CallMessage.CallStep.DONE) {
      // The call stays known, so that a late copy of its request is not handled again.
      call.request = NOTHING;
      call.reply = NOTHING;
      call.answer = CallMessage.CallStep.UNKNOWN;
    } else if (part.step() == CallMessage.CallStep.PULL) {
      answer(key, call, part.offset(), part.total());
    } else {
      collect(key, call, part);
      answer(key, call, 0, DatagramAuthenticator.PAYLOAD_LIMIT / 2);
    }
  }

  private IncomingCall open(CallKey key, int total) {
    IncomingCall call = new IncomingCall(total);
    long held = calls.values().stream().mapToLong(each -> each.request.length).sum();
    if (total < 1 || total > LARGEST_REQUEST) {
      refuse(call, "the request is empty or too large");
    } else if (held + total > MOST_BYTES) {
      refuse(call, "it is busy with other large requests");
    } else if (!hasRoomFor((long) COPIES * total)) {
      refuse(call, "it has too little memory for the request");
    } else {
      call.request = new byte[total];
    }
    calls.put(key, call);
    return call;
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

  private void collect(CallKey key, IncomingCall call, CallMessage part) {
    int end = part.offset() + part.length();
    boolean extendsRequest = part.offset() <= call.arrived && end > call.arrived;
    if (call.answer == CallMessage.CallStep.GOT && part.total() == call.total && extendsRequest) {
      part.copyInto(call.request);
      call.arrived = end;
      if (end == call.total) {
        try {
          workers.execute(() -> handle(key, call));
        } catch (RejectedExecutionException e) {
          refuse(call, "it is busy with other requests");
        }
      }
    }
  }

  private void handle(CallKey key, IncomingCall call) {
    byte[] reply;
    CallMessage.CallStep answer = CallMessage.CallStep.REPLY;
    try {
      Map.Entry<String, byte[]> request = unwrap(call);
      Endpoint.Handler handler = handlers.get(request.getKey());
      if (handler == null) {
        throw new IOException("it takes no \"" + request.getKey() + "\" requests");
      }
      reply = handler.answer(request.getValue());
      if (reply.length > Endpoint.REQUEST_LIMIT) {
        throw new IOException("the reply is too large");
      }
    } catch (IOException
        | InterruptedException
        | RuntimeException
        | OutOfMemoryError
        | LinkageError e) {
      answer = CallMessage.CallStep.REFUSAL;
      reply =
          Objects.requireNonNullElse(e.getMessage(), e.toString()).getBytes(StandardCharsets.UTF_8);
    }
    synchronized (this) {
      if (call.answer == CallMessage.CallStep.GOT) {
        call.reply = reply;
        call.answer = answer;
        answer(key, call, 0, CallMessage.LARGEST_CHUNK);
      }
    }
  }

  /** Returns the kind and the body, and frees the buffer. */
  private synchronized Map.Entry<String, byte[]> unwrap(IncomingCall call) throws IOException {
    byte[] whole = call.request;
    call.request = NOTHING;
    int start = whole.length == 0 ? 1 : 1 + Byte.toUnsignedInt(whole[0]);
    if (start > whole.length) {
      throw new IOException("the request is malformed");
    }
    String kind = new String(whole, 1, start - 1, StandardCharsets.UTF_8);
    return Map.entry(kind, Arrays.copyOfRange(whole, start, whole.length));
  }

  private void answer(CallKey key, IncomingCall call, int offset, int most) {
    out.accept(
        key.from(),
        call.answer == CallMessage.CallStep.GOT
            ? CallMessage.of(CallMessage.CallStep.GOT, key.id(), call.total, call.arrived)
            : CallMessage.slice(
                call.answer, key.id(), call.reply, Math.min(offset, call.reply.length), most));
  }

  private static void refuse(IncomingCall call, String reason) {
    call.request = NOTHING;
    call.reply = reason.getBytes(StandardCharsets.UTF_8);
    call.answer = CallMessage.CallStep.REFUSAL;
  }

  private void forgetOld() {
    long now = clock.millis();
    for (Iterator<IncomingCall> oldest = calls.values().iterator();
        oldest.hasNext() && now - oldest.next().touchedAt > KEEP_MILLIS; ) {
      oldest.remove();
    }
  }
}
