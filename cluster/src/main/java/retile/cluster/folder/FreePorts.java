package retile.cluster.folder;

import java.io.IOException;
import java.net.DatagramSocket;
import java.net.InetAddress;
import java.util.concurrent.ThreadLocalRandom;
import java.util.stream.IntStream;

/** Finds room on loopback for a cluster's peers. */
public final class FreePorts {
  /**
   * Below the ports that systems hand out themselves, one of which could go while a peer is down.
   */
  private static final int LOWEST = 20_000;

  private static final int HIGHEST = 32_000;
  private static final int ATTEMPTS = 100;

  private FreePorts() {}

  /** Returns the first of some consecutive UDP ports that are free now. */
  public static int find(int count) throws IOException {
    for (int attempt = 0; attempt < ATTEMPTS; attempt++) {
      int base = ThreadLocalRandom.current().nextInt(LOWEST, HIGHEST - count);
      if (IntStream.range(base, base + count).allMatch(FreePorts::isFree)) {
        return base;
      }
    }
    throw new IOException("no " + count + " consecutive UDP ports are free on 127.0.0.1");
  }

  /** Returns whether a UDP port of 127.0.0.1 is free now. */
  public static boolean isFree(int port) {
    try (DatagramSocket probe =
        new DatagramSocket(port, InetAddress.getByAddress(new byte[] {127, 0, 0, 1}))) {
      return probe.isBound();
    } catch (IOException taken) {
      return false;
    }
  }
}
