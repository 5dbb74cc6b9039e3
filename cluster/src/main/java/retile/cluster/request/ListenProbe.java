package retile.cluster.request;

import java.io.IOException;
import java.net.DatagramSocket;
import java.net.InetAddress;
import java.net.InetSocketAddress;

/** Asks a process whether its machine could listen on another address. A refusal says why not. */
public final class ListenProbe {
  /** The kind of the request. */
  public static final String KIND = "can-listen";

  /** Begins the reason for a refusal that will not go away by itself. */
  public static final String IN_USE = "the port is already in use";

  private ListenProbe() {}

  /** Returns the request as it travels. */
  public static byte[] encode(String host, int port) {
    return new RequestWriter().text(host).number(port).toArray();
  }

  /** Tries the address, in a process that has a port already. The reply is empty. */
  public static byte[] answer(byte[] request, int ownPort) throws IOException {
    InetSocketAddress wanted =
        RequestReader.read(
            request, in -> InetSocketAddress.createUnresolved(in.text(), (int) in.number()));
    IOException failure = new IOException("it has no address");
    for (InetAddress address : InetAddress.getAllByName(wanted.getHostString())) {
      try {
        new DatagramSocket(wanted.getPort() == ownPort ? 0 : wanted.getPort(), address).close();
        return new byte[0];
      } catch (IOException e) {
        failure = e;
      }
    }
    throw new IOException(cause(failure), failure);
  }

  /** Says why a port does not open, for a person. */
  public static String cause(IOException failure) {
    String cause = String.valueOf(failure.getMessage());
    if (cause.contains("already in use")) {
      return IN_USE + ", by this node run from another folder or by another program";
    }
    return cause.contains("assign requested address")
        ? "this machine does not have that address"
        : cause;
  }
}
