package retile.program.socket;

import java.io.ByteArrayOutputStream;
import java.io.Closeable;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.channels.SelectionKey;
import java.nio.channels.Selector;
import java.nio.channels.SocketChannel;
import java.util.ArrayDeque;
import java.util.Queue;
import org.jspecify.annotations.Nullable;

/** One connection of a program, as lines in each direction. No call blocks. */
final class ProgramConnection {
  /** Holds the largest payload even if each byte takes a six-character escape. */
  static final int LONGEST_LINE = 128 * 1024;

  private static final int READ_BYTES = 8 * 1024;
  private static final int MOST_UNSENT_BYTES = 64 * 1024;

  private final SocketChannel channel;
  private final SelectionKey key;
  private final ByteBuffer input = ByteBuffer.allocate(READ_BYTES).flip();
  private final ByteArrayOutputStream line = new ByteArrayOutputStream();
  private final Queue<byte[]> notices = new ArrayDeque<>();
  private final MessageBacklog messages = new MessageBacklog();
  private ByteBuffer output = ByteBuffer.allocate(0);
  private @Nullable PayloadForm subscription;
  private int unsentBytes;
  private int answersOwed;
  private boolean skipsLine;
  private boolean inputEnded;
  private boolean outputEnded;

  ProgramConnection(SocketChannel channel, Selector selector) throws IOException {
    this.channel = channel;
    channel.configureBlocking(false);
    key = channel.register(selector, 0);
  }

  /** Reads more if all that was read is used up, and returns how many bytes came. */
  int read() {
    if (input.hasRemaining() || inputEnded) {
      return 0;
    }
    try {
      inputEnded = channel.read(input.clear()) < 0;
    } catch (IOException e) {
      inputEnded = true;
    }
    return input.flip().remaining();
  }

  /** Returns the next line of what has been read, if it is whole. The last needs no line feed. */
  byte @Nullable [] takeLine() throws SocketRequestException {
    int start = input.position();
    int end = start;
    while (end < input.limit() && input.get(end) != '\n') {
      end++;
    }
    boolean whole = end < input.limit() || (inputEnded && line.size() > 0);
    input.position(Math.min(end + 1, input.limit()));
    if (skipsLine) {
      skipsLine = !whole;
      return null;
    }
    if (line.size() + end - start > LONGEST_LINE) {
      line.reset();
      skipsLine = !whole;
      throw new SocketRequestException(
          "too-large", "the line is longer than " + LONGEST_LINE + " bytes");
    }
    line.write(input.array(), start, end - start);
    if (!whole) {
      return null;
    }
    byte[] bytes = line.toByteArray();
    line.reset();
    return bytes;
  }

  boolean hasBufferedInput() {
    return input.hasRemaining();
  }

  /** Returns false while the program leaves too many answers unread. */
  boolean takesRequests() {
    return unsentBytes < MOST_UNSENT_BYTES;
  }

  /** Queues a line that is never dropped, and goes before any waiting message. */
  void tell(byte[] notice) {
    if (!outputEnded) {
      notices.add(notice);
      unsentBytes += notice.length;
    }
  }

  /** Counts answers that come later, for which the connection stays open. */
  void oweAnswers(int change) {
    answersOwed += change;
  }

  int answersOwed() {
    return answersOwed;
  }

  void subscribe(PayloadForm form) {
    subscription = form;
  }

  boolean isSubscribed() {
    return subscription != null && !inputEnded && !outputEnded;
  }

  MessageBacklog messages() {
    return messages;
  }

  /** Writes as much as the kernel takes. */
  void flush() {
    try {
      while (!outputEnded && (output.hasRemaining() || takeOutput())) {
        channel.write(output);
        if (output.hasRemaining()) {
          return;
        }
      }
    } catch (IOException e) {
      // What the program wrote before it went is still to be read.
      endOutput();
    }
  }

  void endOutput() {
    outputEnded = true;
    notices.clear();
    unsentBytes = 0;
    output = ByteBuffer.allocate(0);
  }

  /** Says what should wake the socket's thread. */
  void await(boolean mayRead) {
    key.interestOps(
        (mayRead && !inputEnded && takesRequests() ? SelectionKey.OP_READ : 0)
            | (output.hasRemaining() ? SelectionKey.OP_WRITE : 0));
  }

  /** Returns, after a flush, whether nothing more will be read or written. */
  boolean isFinished() {
    return inputEnded && (outputEnded || (answersOwed == 0 && !output.hasRemaining()));
  }

  void close() {
    endOutput();
    closeQuietly(channel);
  }

  static void closeQuietly(Closeable closeable) {
    try {
      closeable.close();
    } catch (IOException ignored) {
      // The descriptor is released all the same.
    }
  }

  private boolean takeOutput() {
    byte[] next = notices.poll();
    if (next != null) {
      unsentBytes -= next.length;
    } else if (subscription != null) {
      next = messages.takeLine(subscription);
    }
    if (next != null) {
      output = ByteBuffer.wrap(next);
    }
    return next != null;
  }
}
