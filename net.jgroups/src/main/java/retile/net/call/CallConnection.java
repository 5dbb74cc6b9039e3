package retile.net.call;

import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.charset.StandardCharsets;
import java.util.Arrays;
import java.util.concurrent.ArrayBlockingQueue;
import java.util.concurrent.BlockingQueue;
import java.util.concurrent.TimeUnit;
import java.util.function.BooleanSupplier;
import java.util.function.Consumer;
import retile.api.host.Clock;
import retile.api.net.Endpoint;
import retile.net.call.Segment.SegmentType;
import retile.net.stack.Channel;

/**
 * One end of a call, which one thread reads and writes like a socket. Each way carries a length, a
 * label and a body. A request's label is its kind. A failure's message reads on from a peer's name.
 */
final class CallConnection {
  private static final long SILENCE_MILLIS = 5_000;
  private static final int LONGEST_LABEL = 255;
  private static final int SEGMENT_BYTES = Channel.UNFRAGMENTED_BYTES - Segment.HEADER_BYTES;

  /** What precedes a body. */
  record CallHead(int length, String label) {}

  private final BlockingQueue<Segment> inbox;
  private final ReliableStream.SegmentSink out;
  private final ReliableStream stream;
  private final boolean caller;
  private final Clock clock;
  private final long limitMillis;
  private final long openedAt;
  private long heardAt;
  private long pingedAt;
  private boolean heard;
  private boolean ended;
  private ByteBuffer unread = ByteBuffer.allocate(0);

  CallConnection(
      BlockingQueue<Segment> inbox,
      boolean caller,
      long call,
      Consumer<Segment> link,
      SendWindow window,
      long limitMillis,
      Clock clock) {
    this.inbox = inbox;
    this.caller = caller;
    this.limitMillis = limitMillis;
    this.clock = clock;
    out =
        (type, seqno, stamp, payload) ->
            link.accept(new Segment(type, caller, call, seqno, stamp, payload));
    stream = new ReliableStream(out, window, clock);
    openedAt = clock.millis();
    heardAt = openedAt;
    pingedAt = openedAt;
  }

  /** Returns a queue for a call's segments. The thread that receives heartbeats only fills it. */
  static BlockingQueue<Segment> newInbox() {
    return new ArrayBlockingQueue<>(4 * SendWindow.LARGEST);
  }

  /** Returns when all is on its way, or a reply has come early to refuse it. */
  void write(String label, byte[] body) throws IOException, InterruptedException {
    byte[] name = label.getBytes(StandardCharsets.UTF_8);
    if (name.length > LONGEST_LABEL) {
      throw new IllegalArgumentException(
          "a kind of request has at most " + LONGEST_LABEL + " bytes");
    }
    heardAt = clock.millis();
    BooleanSupplier refused = () -> caller && !stream.delivered().isEmpty();
    ByteBuffer next = ByteBuffer.allocate(SEGMENT_BYTES);
    next.putInt(body.length).put((byte) name.length).put(name);
    for (int done = 0;
        next.position() > 0 || (done < body.length && !refused.getAsBoolean());
        next.clear()) {
      int count = Math.min(next.remaining(), body.length - done);
      next.put(body, done, count);
      done += count;
      await(() -> stream.hasRoom() || refused.getAsBoolean());
      stream.send(Arrays.copyOf(next.array(), next.position()));
    }
  }

  CallHead readHead() throws IOException, InterruptedException {
    ByteBuffer fixed = ByteBuffer.wrap(read(Integer.BYTES + 1));
    // A reply has begun, so a process that restarts now must not get the request again.
    stream.forgetSent();
    int length = fixed.getInt();
    if (length < 0 || length > Endpoint.REQUEST_LIMIT) {
      throw new IOException("announced more bytes than a call may have");
    }
    return new CallHead(
        length, new String(read(Byte.toUnsignedInt(fixed.get())), StandardCharsets.UTF_8));
  }

  byte[] read(int length) throws IOException, InterruptedException {
    ByteBuffer whole = ByteBuffer.allocate(length);
    while (whole.hasRemaining()) {
      if (!unread.hasRemaining()) {
        await(() -> !stream.delivered().isEmpty());
        unread = ByteBuffer.wrap(stream.delivered().remove());
      }
      int count = Math.min(whole.remaining(), unread.remaining());
      whole.put(unread.array(), unread.position(), count);
      unread.position(unread.position() + count);
    }
    stream.flush();
    return whole.array();
  }

  void awaitAcknowledged() throws IOException, InterruptedException {
    await(stream::isAcknowledged);
  }

  private void await(BooleanSupplier condition) throws IOException, InterruptedException {
    while (!condition.getAsBoolean()) {
      long now = clock.millis();
      boolean silent = now - heardAt >= SILENCE_MILLIS;
      if (ended) {
        throw new IOException("restarted before it replied");
      } else if (silent || now - openedAt >= limitMillis) {
        throw new IOException(heard && !silent ? "did not reply in time" : "does not answer");
      } else if (caller
          && now - Math.max(heardAt, pingedAt) >= ReliableStream.LONGEST_WAIT_MILLIS) {
        pingedAt = now;
        out.send(SegmentType.PING, heard ? 1 : 0, 0, new byte[0]);
      }
      long waitMillis = Math.min(stream.flush(), limitMillis - (now - openedAt));
      for (Segment next = inbox.poll(waitMillis, TimeUnit.MILLISECONDS);
          next != null;
          next = inbox.poll()) {
        heard = true;
        heardAt = clock.millis();
        ended |= next.type() == SegmentType.END;
        stream.receive(next);
      }
    }
  }
}
