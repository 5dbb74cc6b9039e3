package retile.program.socket;

import java.util.ArrayDeque;
import java.util.List;
import java.util.Queue;
import org.jspecify.annotations.Nullable;

/** Messages that a program has not yet been given. The oldest go first when it is full. */
final class MessageBacklog {
  /** A message, and the device, node or replica that it is from. */
  @SuppressWarnings("ArrayRecordComponent")
  record WaitingMessage(String source, String from, byte[] payload) {}

  static final int MOST_MESSAGES = 256;
  private static final int MOST_BYTES = 512 * 1024;

  private final Queue<WaitingMessage> messages = new ArrayDeque<>();
  private int bytes;
  private long dropped;

  synchronized void add(WaitingMessage message) {
    messages.add(message);
    bytes += message.payload().length;
    while (messages.size() > MOST_MESSAGES || bytes > MOST_BYTES) {
      bytes -= messages.remove().payload().length;
      dropped++;
    }
  }

  /** Empties this backlog into each of the others. */
  synchronized void moveTo(List<MessageBacklog> others) {
    for (MessageBacklog other : others) {
      other.addDropped(dropped);
      messages.forEach(other::add);
    }
    messages.clear();
    bytes = 0;
    dropped = 0;
  }

  /** Takes the next message as a line, which says how many were dropped just before it. */
  synchronized byte @Nullable [] takeLine(PayloadForm form) {
    WaitingMessage message = messages.poll();
    if (message == null) {
      return null;
    }
    bytes -= message.payload().length;
    long missed = dropped;
    dropped = 0;
    return JsonLine.of(
        "message",
        out -> {
          out.writeStringField("source", message.source());
          out.writeStringField("from", message.from());
          if (missed > 0) {
            out.writeNumberField("dropped", missed);
          }
          form.write(out, message.payload());
        });
  }

  private synchronized void addDropped(long count) {
    dropped += count;
  }
}
