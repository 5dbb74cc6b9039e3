package retile.tile.allocator;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertFalse;
import static org.junit.jupiter.api.Assertions.assertTrue;

import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import org.junit.jupiter.api.Test;
import retile.tile.FakeHost;
import retile.tile.SteppedNetwork;
import retile.tile.TestSystems;
import retile.tile.agreement.Ballot;
import retile.tile.host.TileHost;
import retile.tile.solve.SolverSelector;
import retile.tile.wire.Message;

class AllocatorSupervisorTest implements AllocatorFactory {
  private static final Ballot BALLOT = Ballot.first(List.of(0, 1, 2));

  private final SteppedNetwork network = new SteppedNetwork().connect();
  private final FakeHost fake = new FakeHost();
  private final TileHost host = fake.host();
  private final AllocatorSupervisor supervisor =
      new AllocatorSupervisor(
          network.endpoint(0),
          this,
          new SolverSelector(host, network.peers::intervals, network.endpoint(0)::now),
          host.events(),
          component -> true,
          TestSystems.epoch(1, TestSystems.view(), "1"));
  private final List<String> calls = new ArrayList<>();
  private boolean enabled = true;

  @Test
  void aReplicaExistsOnlyWhileABallotNamesTheTile() {
    supervisor.serve(BALLOT, false);
    supervisor.tick();
    assertEquals(List.of(), calls);
    supervisor.serve(BALLOT, true);
    supervisor.tick();
    assertEquals(
        List.of(new Message.ViewReport(1, TestSystems.view())),
        network.received(1, Message.ViewReport.class));
    supervisor.serve(new Ballot(1, 1, List.of(1, 2, 3)), false);
    supervisor.tick();
    assertEquals(List.of("start", "release"), calls);
  }

  @Test
  void aDisabledReplicaStopsItsSolverAndSaysSoUntilItIsEnabled() {
    supervisor.serve(BALLOT, true);
    List.of(1, 2)
        .forEach(from -> supervisor.receive(from, new Message.ViewReport(1, TestSystems.view(3))));
    supervisor.advance();
    enabled = false;
    network.run(100, supervisor::tick);
    assertTrue(fake.lastJob().cancelled);
    assertFalse(supervisor.isServing());
    assertEquals(
        List.of(new Message.AllocatorStopped(), new Message.AllocatorStopped()),
        network.received(3, Message.AllocatorStopped.class));
    enabled = true;
    supervisor.tick();
    assertTrue(supervisor.isServing());
    assertEquals(List.of("start", "release", "start"), calls);
    assertEquals(1, fake.notices("allocator-disabled").size());
    assertEquals(1, fake.notices("allocator-enabled").size());
  }

  @Test
  void anotherTileCountsAsStoppedForATimeoutAfterItSaysSo() {
    supervisor.receive(1, new Message.AllocatorStopped());
    assertFalse(supervisor.stopped().block(BALLOT));
    supervisor.receive(2, new Message.AllocatorStopped());
    network.run(190);
    assertTrue(supervisor.stopped().block(BALLOT));
    network.run(10);
    assertFalse(supervisor.stopped().contains(1));
  }

  @Override
  public boolean isAvailable() {
    return enabled;
  }

  @Override
  public Optional<Handle> start(ReplicaContext context) {
    calls.add("start");
    return Optional.of(
        new Handle(
            new AllocatorReplica(context, host.allocation(), host.voting()),
            () -> enabled,
            () -> calls.add("release")));
  }
}
