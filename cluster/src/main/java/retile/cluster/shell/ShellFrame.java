package retile.cluster.shell;

import java.io.DataInputStream;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.channels.Channels;
import java.nio.channels.SocketChannel;
import java.util.function.Function;
import retile.cluster.request.RequestReader;
import retile.cluster.request.RequestWriter;

/**
 * What crosses the socket: a length and that many bytes. A command line goes in, an outcome out.
 */
final class ShellFrame {
  private static final int LIMIT = 16 << 20;

  private ShellFrame() {}

  static void write(SocketChannel socket, RequestWriter content) throws IOException {
    byte[] bytes = content.toArray();
    ByteBuffer frame =
        ByteBuffer.allocate(Integer.BYTES + bytes.length).putInt(bytes.length).put(bytes).flip();
    while (frame.hasRemaining()) {
      socket.write(frame);
    }
  }

  static <T> T read(SocketChannel socket, Function<RequestReader, T> reader) throws IOException {
    DataInputStream in = new DataInputStream(Channels.newInputStream(socket));
    int length = in.readInt();
    if (length < 0 || length > LIMIT) {
      throw new IOException("a command or its output is larger than " + (LIMIT >> 20) + " MiB");
    }
    return RequestReader.read(in.readNBytes(length), reader);
  }
}
