package retile.tile.rollout;

import static org.junit.jupiter.api.Assertions.assertEquals;

import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import retile.api.model.Application;
import retile.api.model.Plan;
import retile.tile.FakeHost;
import retile.tile.MemoryFencingState;
import retile.tile.SteppedNetwork;
import retile.tile.host.NodeRunner;
import retile.tile.net.PeerEndpoint;
import retile.tile.node.NodeSupervisor;
import retile.tile.node.TileNodes;
import retile.tile.plan.Decision;
import retile.tile.plan.EpochState;
import retile.tile.plan.OperatorSettings;
import retile.tile.plan.Proposal;
import retile.tile.plan.View;
import retile.tile.wire.Message;

/** Two replicas trade tiles, which no solver would plan without need. */
class RingTest {
  private static final Plan BEFORE = new Plan(Map.of("db-1", List.of("1"), "db-2", List.of("2")));
  private static final Plan AFTER = new Plan(Map.of("db-1", List.of("2"), "db-2", List.of("1")));

  private final SteppedNetwork network = new SteppedNetwork();
  private final List<RollingTile> tiles = IntStream.range(0, 4).mapToObj(RollingTile::new).toList();
  private boolean stateful;

  @Test
  void statelessReplicasTurnAtOnce() {
    trade();
    run(200);

    assertEquals(List.of("db-2", "db-1"), running());
    assertEquals(List.of(), notices("rollout-forced"));
  }

  @Test
  void statefulReplicasAreForcedAfterAWait() {
    stateful = true;
    trade();
    run(2_900);
    assertEquals(List.of("db-1"), running());

    run(500);
    assertEquals(List.of("db-2", "db-1"), running());
    assertEquals(1, notices("rollout-forced").size());
  }

  private void trade() {
    tiles.forEach(tile -> tile.rollout.enter(epoch(1, Plan.EMPTY, BEFORE)));
    run(200);
    tiles.forEach(tile -> tile.rollout.enter(epoch(2, BEFORE, AFTER)));
  }

  private void run(long millis) {
    network.run(millis, () -> tiles.forEach(RollingTile::step));
  }

  private List<String> running() {
    return tiles.stream()
        .flatMap(tile -> tile.nodes.held().stream())
        .filter(NodeSupervisor::isServing)
        .map(node -> node.assignment().instance().name())
        .toList();
  }

  private List<String> notices(String kind) {
    return tiles.stream().flatMap(tile -> tile.fake.notices(kind).stream()).toList();
  }

  private EpochState epoch(long number, Plan previous, Plan plan) {
    OperatorSettings settings =
        new OperatorSettings(
            List.of(), List.of(Application.named("db").replicas(2).build()), Map.of());
    View view = new View(List.of(), List.of(), List.of(), Map.of(), List.of(), settings);
    return new EpochState(
        network.peers, new Proposal(new Decision(number, view, previous, plan), true, "search", 0));
  }

  private final class RollingTile {
    private final FakeHost fake = new FakeHost();
    private final List<FakeHost.FakeRun> begun = new ArrayList<>();
    private final PeerEndpoint endpoint;
    private final TileNodes nodes;
    private final Rollout rollout;

    RollingTile(int position) {
      EpochState start = epoch(0, Plan.EMPTY, Plan.EMPTY);
      endpoint = network.endpoint(position);
      nodes = new TileNodes(endpoint, fake.host(), new MemoryFencingState(start), 0);
      rollout = new Rollout(endpoint, fake.host(), nodes, start);
    }

    void step() {
      for (PeerEndpoint.Delivery next = endpoint.poll(); next != null; next = endpoint.poll()) {
        if (next.message() instanceof Message.ForNode forNode) {
          nodes.receive(next.from(), forNode);
        }
        rollout.receive(next.from(), next.message());
      }
      rollout.advance(true);
      for (FakeHost.FakeRun run : fake.runs) {
        if (run.stopped) {
          run.phase = NodeRunner.Phase.ENDED;
        } else if (!stateful) {
          run.phase = NodeRunner.Phase.RUNNING;
        } else if (!begun.contains(run)) {
          begun.add(run);
          run.context.fetch(snapshot -> run.phase = NodeRunner.Phase.RUNNING);
        }
      }
    }
  }
}
