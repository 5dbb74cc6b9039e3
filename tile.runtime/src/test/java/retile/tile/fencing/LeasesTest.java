package retile.tile.fencing;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertFalse;
import static org.junit.jupiter.api.Assertions.assertTrue;
import static retile.tile.TestSystems.epoch;
import static retile.tile.TestSystems.view;

import java.time.Duration;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import retile.tile.FakeHost;
import retile.tile.MemoryFencingState;
import retile.tile.SteppedNetwork;
import retile.tile.plan.View;
import retile.tile.wire.Message;

/** Four tiles, of which the one at position 3 holds a fenced node and the one at 1 succeeds it. */
class LeasesTest {
  private static final int HOLDER = 3;
  private static final int SUCCESSOR = 1;
  private static final long LEASE = 400;
  private static final long WAIT = 540;

  private final SteppedNetwork network = new SteppedNetwork();
  private final FakeHost fake = new FakeHost();
  private final List<MemoryFencingState> states =
      Stream.generate(() -> new MemoryFencingState(epoch(1, view(), "4"))).limit(4).toList();
  private final List<Leases> leases =
      IntStream.range(0, 4)
          .mapToObj(tile -> new Leases(network.endpoint(tile), fake.host(), states.get(tile)))
          .toList();
  private final Set<Integer> holders = new HashSet<>(Set.of(HOLDER));

  @Test
  void aLeaseCountsFromTheSendingOfItsRequest() {
    leases.get(HOLDER).tick(true);
    fake.leaseClock += 300;
    deliver();
    assertEquals(LEASE, leases.get(HOLDER).until());
  }

  @Test
  void aTileThatIsCutOffGetsNoMoreTime() {
    run(1_000);
    long until = leases.get(HOLDER).until();
    network.isolate(HOLDER);
    run(1_000);
    assertEquals(until, leases.get(HOLDER).until());
    assertTrue(until > 1_000 && until <= 1_000 + LEASE);
  }

  @Test
  void membersThatHaveAcceptedItsFaultDoNotRenew() {
    states.get(0).accepted = view(HOLDER);
    states.get(1).accepted = view(HOLDER);
    run(100);
    assertFalse(holds(HOLDER));
  }

  @Test
  void aBallotThatKeepsTheTileHealthyDoesNotEndItsLease() {
    states.forEach(state -> state.accepted = view(2));
    run(2_000);
    assertTrue(holds(HOLDER));
  }

  @Test
  void anAcceptedPlanNeedsAQuorumOfItsOwnMembersToo() {
    states.forEach(
        state -> {
          state.newest = epoch(2, view(0, 2), "4");
          state.accepted = view();
        });
    network.carries = (from, to) -> from % 2 == to % 2;
    run(100);
    assertFalse(holds(HOLDER));

    network.heal();
    run(100);
    assertTrue(holds(HOLDER));
  }

  @Test
  void aMemberThatHasLostItsStateDoesNotCount() {
    states.get(0).incarnation = 7;
    states.get(1).incarnation = 8;
    run(100);
    assertFalse(holds(HOLDER));
  }

  @Test
  void theWaitCountsFromWhenAQuorumLastRenewedTheLease() {
    run(1_000);
    long renewedAt = leases.get(HOLDER).until() - LEASE;
    network.isolate(HOLDER);
    run(250);
    commit(2, view(HOLDER));
    assertEquals(renewedAt + WAIT, runUntilFenced());
  }

  @Test
  void afterAMissedPlanTheWaitCountsFromTheNewestOne() {
    run(1_000);
    network.isolate(HOLDER);
    run(250);
    commit(3, view(HOLDER));
    assertEquals(1_250 + WAIT, runUntilFenced());
  }

  @Test
  void aTileThatIsAboutToBeReadmittedIsNotTakenForFenced() {
    network.isolate(HOLDER);
    commit(2, view(HOLDER));
    states.forEach(state -> state.accepted = view());
    run(2_000);
    assertTrue(holds(SUCCESSOR));
    assertEquals(List.of(HOLDER), leases.get(SUCCESSOR).faultyTilesWithLease(Duration.ZERO));
  }

  @Test
  void aFenceDelayAddsToTheWait() {
    network.isolate(HOLDER);
    commit(2, view(HOLDER));
    runUntilFenced();
    assertEquals(
        List.of(HOLDER), leases.get(SUCCESSOR).faultyTilesWithLease(Duration.ofSeconds(1)));
    run(1_050);
    assertEquals(List.of(), leases.get(SUCCESSOR).faultyTilesWithLease(Duration.ofSeconds(1)));
  }

  private boolean holds(int tile) {
    return leases.get(tile).until() > fake.leaseClock;
  }

  private void commit(long number, View view) {
    for (int tile = 0; tile < HOLDER; tile++) {
      states.get(tile).newest = epoch(number, view, "2");
      leases.get(tile).receive(0, new Message.Commit(states.get(tile).newest.committed()), number);
    }
    holders.add(SUCCESSOR);
  }

  private long runUntilFenced() {
    while (fake.leaseClock < 10_000) {
      leases.get(SUCCESSOR).faultyTilesWithLease(Duration.ZERO);
      deliver();
      if (leases.get(SUCCESSOR).faultyTilesWithLease(Duration.ZERO).isEmpty()) {
        break;
      }
      run(10);
    }
    return fake.leaseClock;
  }

  private void run(long millis) {
    network.run(
        millis,
        () -> {
          fake.leaseClock += 10;
          holders.forEach(tile -> leases.get(tile).tick(true));
          deliver();
        });
  }

  private void deliver() {
    network.dispatch(
        (tile, next) ->
            leases.get(tile).receive(next.from(), next.message(), states.get(tile).newest.epoch()));
  }
}
