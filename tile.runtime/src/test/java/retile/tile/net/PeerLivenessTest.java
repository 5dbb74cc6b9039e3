package retile.tile.net;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertFalse;
import static org.junit.jupiter.api.Assertions.assertTrue;

import java.util.Collections;
import java.util.List;
import org.junit.jupiter.api.Test;
import retile.tile.SteppedNetwork;
import retile.tile.agreement.Ballot;
import retile.tile.wire.Message;

/** Heartbeats come every 50 ms. A silence of 100 ms is suspect, and one of 200 ms a loss. */
class PeerLivenessTest {
  private final SteppedNetwork network = new SteppedNetwork().connect();
  private final PeerLiveness liveness = network.endpoint(0).liveness();

  @Test
  void aPeerInContactGetsOneHeartbeatAnIntervalAndNoProbe() {
    network.sent.clear();
    network.run(500);
    assertEquals(Collections.nCopies(10, Message.Ask.REGULARLY), asks(0, 1));
    assertFalse(liveness.isSuspected(1));
  }

  @Test
  void aSilentPeerIsSuspectedThenProbedThenLost() {
    network.isolate(1);
    network.sent.clear();
    network.run(50);
    assertFalse(liveness.isSuspected(1));
    network.run(100);
    assertTrue(liveness.isSuspected(1));
    assertFalse(liveness.isLost(1));
    assertTrue(asks(0, 1).contains(Message.Ask.NOW));
    network.run(50);
    assertTrue(liveness.isLost(1));
    assertFalse(liveness.isSuspected(2));
  }

  @Test
  void aPeerThatSendsButDoesNotReceiveIsLost() {
    network.carries = (from, to) -> to != 1;
    network.run(350);
    assertTrue(liveness.isLost(1));
  }

  @Test
  void timeInContactCountsFromAPeersReturn() {
    network.isolate(1);
    network.run(400);
    assertEquals(0, liveness.inContactMillis(1));
    network.heal();
    network.run(300);
    assertEquals(250, liveness.inContactMillis(1), 50);
  }

  @Test
  void aPauseOfThisTileMakesNoPeerLost() {
    long before = network.endpoint(0).now();
    network.endpoint(0).advanceTo(60_000);
    assertEquals(before + 50, network.endpoint(0).now());
    assertFalse(liveness.isLost(1));
  }

  @Test
  void aLateReportDoesNotReplaceANewerOne() {
    Message.Report old = liveness.report(1);
    network.endpoint(1).describe(5, Ballot.first(List.of()), false, false);
    network.run(50);
    liveness.onReport(1, old);
    assertEquals(5, liveness.report(1).epoch());
  }

  @Test
  void aHeartbeatNamesTheNeighboursThatItsSenderDoesNotHear() {
    network.cut(1, 3);
    network.run(300);
    assertEquals(List.of(3), liveness.report(1).silent());
    assertEquals(List.of(), liveness.report(2).silent());
  }

  private List<Message.Ask> asks(int from, int to) {
    return network.sent.stream()
        .filter(
            each ->
                each.path().equals(List.of(from, to))
                    && each.message() instanceof Message.Heartbeat)
        .map(each -> ((Message.Heartbeat) each.message()).ask())
        .toList();
  }
}
