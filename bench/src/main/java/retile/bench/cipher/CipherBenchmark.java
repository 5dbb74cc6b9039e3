package retile.bench.cipher;

import java.io.IOException;
import java.lang.management.ManagementFactory;
import java.lang.management.ThreadMXBean;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.net.SocketAddress;
import java.security.SecureRandom;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.List;
import java.util.Queue;
import javax.crypto.spec.SecretKeySpec;
import retile.api.net.Drop;
import retile.api.net.Network;
import retile.bench.PerformancePage;
import retile.net.auth.DatagramAuthenticator;
import retile.net.auth.PeerMismatch;
import retile.net.auth.RemotePeer;

/** Times a datagram's way through its sender's and its receiver's authenticator, with no socket. */
public final class CipherBenchmark implements DatagramAuthenticator.DatagramSink {
  private static final SocketAddress ORIGIN =
      new InetSocketAddress(InetAddress.getLoopbackAddress(), 1);
  private static final int HEARTBEAT_BYTES = 60;
  private static final int DATAGRAMS = 10_000_000 / DatagramAuthenticator.PAYLOAD_LIMIT + 1;
  private static final int ROUNDS = 7;

  private final List<DatagramAuthenticator> ends = new ArrayList<>();
  private final Queue<Runnable> wire = new ArrayDeque<>();
  private int delivered;

  private CipherBenchmark() {}

  /** Measures, and rewrites the page. */
  public static void main(String[] arguments) throws IOException {
    CipherBenchmark benchmark = new CipherBenchmark();
    Network.Cluster cluster =
        new Network.Cluster(
            Collections.nCopies(2, new Network.Peer("tile", "127.0.0.1", 1)),
            new SecretKeySpec(new byte[32], "HmacSHA256"),
            1);
    for (int index = 0; index < 2; index++) {
      benchmark.ends.add(
          new DatagramAuthenticator(cluster, index, benchmark, () -> 0, new SecureRandom()));
    }
    PerformancePage.rewrite(
        "cipher",
        """
        | payload | CPU time, sender and receiver together |
        | --- | --- |
        | %d bytes, as in a heartbeat | %.0f microseconds |
        | 10 MB, in %,d datagrams | %.0f ms |
        """,
        HEARTBEAT_BYTES,
        benchmark.medianNanos(HEARTBEAT_BYTES) / 1e3 / DATAGRAMS,
        DATAGRAMS,
        benchmark.medianNanos(DatagramAuthenticator.PAYLOAD_LIMIT) / 1e6);
  }

  private double medianNanos(int bytes) {
    ThreadMXBean threads = ManagementFactory.getThreadMXBean();
    double[] nanos = new double[ROUNDS];
    for (int round = 0; round < ROUNDS; round++) {
      delivered = 0;
      long start = threads.getCurrentThreadCpuTime();
      for (int sent = 0; sent < DATAGRAMS; sent++) {
        ends.get(0).send(RemotePeer.process(1), new byte[bytes]);
        while (!wire.isEmpty()) {
          wire.remove().run();
        }
      }
      nanos[round] = (double) (threads.getCurrentThreadCpuTime() - start);
      if (delivered != DATAGRAMS) {
        throw new IllegalStateException("only " + delivered + " datagrams have arrived");
      }
    }
    Arrays.sort(nanos);
    return nanos[ROUNDS / 2];
  }

  @Override
  public void toProcess(int index, byte[] datagram) {
    wire.add(() -> delivered += ends.get(index).receive(ORIGIN, datagram) == null ? 0 : 1);
  }

  @Override
  public void answerProcess(int index, SocketAddress origin, byte[] datagram) {
    toProcess(index, datagram);
  }

  @Override
  public void toClient(SocketAddress address, byte[] datagram) {}

  @Override
  public void dropped(Drop cause, SocketAddress origin) {}

  @Override
  public void probeAnswered(int index, long probe) {}

  @Override
  public void duplicated(int index, String hosts) {}

  @Override
  public void mismatched(int index, SocketAddress origin, PeerMismatch mismatch) {}
}
