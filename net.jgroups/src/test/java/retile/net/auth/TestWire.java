package retile.net.auth;

import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.net.SocketAddress;
import java.nio.charset.StandardCharsets;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Collections;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Queue;
import java.util.SplittableRandom;
import javax.crypto.SecretKey;
import javax.crypto.spec.SecretKeySpec;
import retile.api.net.Drop;
import retile.api.net.Network;
import retile.api.net.TrafficKeys;

/** Endpoints whose datagrams a test carries by hand, in virtual time. */
abstract class TestWire {
  static final SocketAddress ORIGIN = new InetSocketAddress(InetAddress.getLoopbackAddress(), 1);
  static final long SYSTEM = 7;

  final SplittableRandom random = new SplittableRandom(1);
  long now;

  final class TestEndpoint implements DatagramAuthenticator.DatagramSink {
    final DatagramAuthenticator authenticator;
    final Queue<byte[]> sent = new ArrayDeque<>();
    final List<String> received = new ArrayList<>();
    final List<Drop> drops = new ArrayList<>();
    final Map<Integer, PeerMismatch> mismatches = new HashMap<>();
    int mismatchCount;
    RemotePeer lastFrom;

    TestEndpoint(int index, String key, long system) {
      this(index, keys(key), system, WireVersions.SPOKEN);
    }

    TestEndpoint(int index, TrafficKeys keys, long system, WireVersions spoken) {
      List<Network.Peer> processes =
          Collections.nCopies(3, new Network.Peer("node", "127.0.0.1", 1));
      authenticator =
          new DatagramAuthenticator(
              new Network.Cluster(processes, keys, system), index, this, () -> now, random, spoken);
    }

    void send(int to, String text) {
      authenticator.send(RemotePeer.process(to), text.getBytes(StandardCharsets.UTF_8));
    }

    void receive(byte[] datagram) {
      DatagramAuthenticator.ReceivedPayload arrival = authenticator.receive(ORIGIN, datagram);
      if (arrival != null) {
        lastFrom = arrival.from();
        received.add(StandardCharsets.UTF_8.decode(arrival.payload()).toString());
      }
    }

    @Override
    public void toProcess(int index, byte[] datagram) {
      sent.add(datagram);
    }

    @Override
    public void answerProcess(int index, SocketAddress origin, byte[] datagram) {
      sent.add(datagram);
    }

    @Override
    public void probeAnswered(int index, long probe) {}

    @Override
    public void duplicated(int index, String hosts) {
      throw new AssertionError("no test here has two processes with one name");
    }

    @Override
    public void mismatched(int index, SocketAddress origin, PeerMismatch mismatch) {
      mismatches.put(index, mismatch);
      mismatchCount++;
    }

    @Override
    public void toClient(SocketAddress address, byte[] datagram) {
      sent.add(datagram);
    }

    @Override
    public void dropped(Drop cause, SocketAddress origin) {
      drops.add(cause);
    }
  }

  static SecretKey key(String text) {
    return new SecretKeySpec(text.getBytes(StandardCharsets.UTF_8), "HmacSHA256");
  }

  static TrafficKeys keys(String text) {
    return new TrafficKeys(0, Map.of(0L, key(text)), 0);
  }

  /** Carries datagrams both ways until none is left, and returns those of the first end. */
  static List<byte[]> exchange(TestEndpoint first, TestEndpoint second) {
    List<byte[]> recorded = new ArrayList<>();
    while (!first.sent.isEmpty() || !second.sent.isEmpty()) {
      if (first.sent.isEmpty()) {
        first.receive(second.sent.remove());
      } else {
        recorded.add(first.sent.peek());
        second.receive(first.sent.remove());
      }
    }
    return recorded;
  }
}
