package retile.tile.net;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertFalse;
import static org.junit.jupiter.api.Assertions.assertTrue;

import java.util.BitSet;
import java.util.List;
import java.util.Set;
import java.util.stream.Collectors;
import org.junit.jupiter.api.Test;
import retile.tile.SteppedNetwork;
import retile.tile.wire.Envelope;
import retile.tile.wire.Message;
import retile.tile.wire.WireCodec;

class RouterTest {
  private static final Message.ProgressRequest MESSAGE = new Message.ProgressRequest(7);

  private final SteppedNetwork network = new SteppedNetwork().connect();

  @Test
  void aMessageGoesOnlyDirectlyWhileThatWorks() {
    assertEquals(Set.of(List.of(0, 1)), pathsOfAMessageToTile1());
    assertEquals(List.of(MESSAGE), network.received(1, Message.ProgressRequest.class));
  }

  @Test
  void aSearchFindsARelayRoundACutLinkBeforeThePeerIsLost() {
    network.cut(0, 1);
    network.run(600, () -> assertFalse(network.endpoint(0).liveness().isLost(1)));
    assertEquals(
        Set.of(2, 3),
        pathsOfAMessageToTile1().stream().map(List::size).collect(Collectors.toSet()));
    assertEquals(List.of(MESSAGE), network.received(1, Message.ProgressRequest.class));
  }

  @Test
  void theRelayIsDroppedOnceTheLinkWorksAgain() {
    network.cut(0, 1);
    network.run(600);
    network.heal();
    network.run(200);
    assertEquals(Set.of(List.of(0, 1)), pathsOfAMessageToTile1());
  }

  @Test
  void aSearchReachesEveryTileAndNeverLoops() {
    network.isolate(3);
    network.sent.clear();
    network.endpoint(0).search(BitSet.valueOf(new long[] {0b1000}));
    network.run(10);
    List<List<Integer>> paths =
        network.sent.stream()
            .filter(each -> each.message() instanceof Message.RouteRequest)
            .map(Envelope::path)
            .toList();
    assertTrue(paths.containsAll(List.of(List.of(0, 1, 3), List.of(0, 2, 3))), paths::toString);
    paths.forEach(path -> assertEquals(path.size(), Set.copyOf(path).size()));
  }

  @Test
  void bytesThatAreNoMessageOrAreForAnotherTileAreDropped() {
    network.received(2, Message.class);
    network.endpoint(2).receive(new byte[] {9, 9});
    network
        .endpoint(2)
        .receive(
            new WireCodec(network.peers).encode(new Envelope(List.of(0, 1), 1, true, MESSAGE)));
    assertEquals(List.of(), network.received(2, Message.class));
  }

  @Test
  void aRetransmitterSendsANewMessageAtOnceAndRepeatsItOnceAHeartbeat() {
    Retransmitter sender = new Retransmitter(network.endpoint(0));
    network.run(100, () -> sender.send(List.of(1), MESSAGE));
    Message.ProgressRequest other = new Message.ProgressRequest(8);
    sender.send(List.of(1), other);
    assertEquals(
        List.of(MESSAGE, MESSAGE, other), network.received(1, Message.ProgressRequest.class));
  }

  private Set<List<Integer>> pathsOfAMessageToTile1() {
    network.sent.clear();
    network.endpoint(0).send(1, MESSAGE);
    return network.sent.stream().map(Envelope::path).collect(Collectors.toSet());
  }
}
