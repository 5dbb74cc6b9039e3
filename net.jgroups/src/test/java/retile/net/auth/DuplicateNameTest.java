package retile.net.auth;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertFalse;

import java.net.InetSocketAddress;
import java.net.SocketAddress;
import java.nio.charset.StandardCharsets;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Optional;
import java.util.Queue;
import java.util.SplittableRandom;
import javax.crypto.spec.SecretKeySpec;
import org.junit.jupiter.api.Test;
import retile.api.net.Drop;
import retile.api.net.Network;

/** Processes that run as process 0, and a peer that listens to them. */
class DuplicateNameTest {
  private static final String BOTH = "127.0.0.2 and 127.0.0.3";

  private final SplittableRandom random = new SplittableRandom(1);
  private final List<Machine> alive = new ArrayList<>();
  private final Queue<Runnable> wire = new ArrayDeque<>();
  private long now;
  private final Machine peer = new Machine(1, "127.0.0.1");
  private final Machine original = new Machine(0, "127.0.0.2");

  private final class Machine implements DatagramAuthenticator.DatagramSink {
    private final DatagramAuthenticator authenticator;
    private final List<String> heard = new ArrayList<>();
    private final List<String> reported = new ArrayList<>();
    private final List<Runnable> recording = new ArrayList<>();
    private InetSocketAddress address;

    Machine(int index, String host) {
      address = new InetSocketAddress(host, 1);
      Network.Cluster cluster =
          new Network.Cluster(
              Collections.nCopies(2, new Network.Peer("node", host, 1)),
              new SecretKeySpec(new byte[] {1}, "HmacSHA256"),
              7);
      authenticator = new DatagramAuthenticator(cluster, index, this, () -> now, random);
      alive.add(this);
    }

    void say(String text) {
      authenticator.send(RemotePeer.process(1), text.getBytes(StandardCharsets.UTF_8));
    }

    private void carry(SocketAddress to, byte[] datagram) {
      SocketAddress from = address;
      Runnable delivery =
          () ->
              alive.stream()
                  .filter(each -> each.address.equals(to))
                  .forEach(each -> each.receive(from, datagram));
      recording.add(delivery);
      wire.add(delivery);
    }

    private void receive(SocketAddress from, byte[] datagram) {
      DatagramAuthenticator.ReceivedPayload arrival = authenticator.receive(from, datagram);
      if (arrival != null) {
        heard.add(StandardCharsets.UTF_8.decode(arrival.payload()).toString());
      }
    }

    @Override
    public void toProcess(int index, byte[] datagram) {
      carry(peer.address, datagram);
    }

    @Override
    public void answerProcess(int index, SocketAddress origin, byte[] datagram) {
      carry(origin, datagram);
    }

    @Override
    public void toClient(SocketAddress client, byte[] datagram) {}

    @Override
    public void dropped(Drop cause, SocketAddress origin) {}

    @Override
    public void mismatched(int index, SocketAddress origin, PeerMismatch mismatch) {}

    @Override
    public void probeAnswered(int index, long probe) {}

    @Override
    public void duplicated(int index, String hosts) {
      reported.add(hosts);
    }
  }

  /** Has each machine send its address every 100 ms. */
  private void run(long millis, Machine... machines) {
    for (long end = now + millis; now < end; now += 100) {
      for (Machine machine : machines) {
        machine.say(machine.address.getHostString());
        deliver();
      }
    }
  }

  private void deliver() {
    while (!wire.isEmpty()) {
      wire.remove().run();
    }
  }

  @Test
  void aCloneIsNeverHeardAndSilencesTheOriginalUntilItIsSwitchedOff() {
    run(1_000, original);
    Machine clone = new Machine(0, "127.0.0.3");
    run(200, clone, original);
    assertFalse(peer.heard.contains("127.0.0.3"));
    peer.heard.clear();
    run(20_000, clone, original);
    assertEquals(List.of(), peer.heard);
    for (Machine each : alive) {
      assertEquals(BOTH, each.reported.get(0));
    }
    assertEquals(Optional.of(BOTH), original.authenticator.duplicateHosts());

    run(10_000, original);
    assertEquals("127.0.0.2", peer.heard.get(0));
    peer.recording.forEach(wire::add);
    deliver();
    assertEquals(Optional.empty(), original.authenticator.duplicateHosts());
  }

  @Test
  void aCloneWithTheSameAddressIsFoundToo() {
    run(1_000, original, new Machine(0, "127.0.0.2"));
    assertEquals("127.0.0.2 and 127.0.0.2", peer.reported.get(0));
  }

  @Test
  void restartsAreHeardAtOnceHoweverLateTheOldDatagramsCome() {
    Machine running = original;
    for (int restart = 0; restart < 100; restart++) {
      run(100, running);
      running.say("late");
      Runnable late = wire.remove();
      Machine old = running;
      alive.remove(old);
      running = new Machine(0, "127.0.0.2");
      peer.heard.clear();
      run(100, running);
      wire.add(late);
      old.recording.forEach(wire::add);
      run(100, running);
      assertEquals(List.of("127.0.0.2", "127.0.0.2"), peer.heard);
    }
    assertEquals(List.of(), peer.reported);
  }

  @Test
  void oneProcessMayUseTwoAddressesInTurn() {
    for (int turn = 0; turn < 20; turn++) {
      original.address = new InetSocketAddress("127.0.0." + (2 + turn % 2), 1);
      run(100, original);
    }
    assertEquals(20, peer.heard.size());
    assertEquals(List.of(), peer.reported);
  }
}
