package retile.program.socket;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.io.BufferedReader;
import java.io.IOException;
import java.net.UnixDomainSocketAddress;
import java.nio.ByteBuffer;
import java.nio.channels.Channels;
import java.nio.channels.SocketChannel;
import java.nio.file.Path;

/** A program's end of the socket. Its lines have ' for ", which keeps the tests readable. */
final class LineClient implements AutoCloseable {
  final SocketChannel channel;
  private final BufferedReader in;

  LineClient(Path path) throws IOException {
    channel = SocketChannel.open(UnixDomainSocketAddress.of(path));
    in = new BufferedReader(Channels.newReader(channel, UTF_8));
  }

  void write(String line) throws IOException {
    write((line.replace('\'', '"') + "\n").getBytes(UTF_8));
  }

  void write(byte[] bytes) throws IOException {
    channel.write(ByteBuffer.wrap(bytes));
  }

  String read() throws IOException {
    String line = in.readLine();
    return line == null ? "the end" : line.replace('"', '\'');
  }

  String ask(String line) throws IOException {
    write(line);
    return read();
  }

  @Override
  public void close() throws IOException {
    channel.close();
  }
}
