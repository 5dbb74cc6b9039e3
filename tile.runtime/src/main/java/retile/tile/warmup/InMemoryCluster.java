package retile.tile.warmup;

import java.util.ArrayDeque;
import java.util.LinkedHashMap;
import java.util.Map;
import java.util.Queue;
import java.util.SplittableRandom;
import java.util.function.BooleanSupplier;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;
import retile.api.allocation.Allocation;
import retile.api.host.EventSink;
import retile.api.host.Transport;
import retile.api.model.SystemSpec;
import retile.api.voting.Voting;
import retile.tile.Tile;
import retile.tile.allocator.AllocatorFactory;
import retile.tile.host.TileHost;
import retile.tile.plan.PeerIndex;
import retile.tile.plan.ProtocolIntervals;

/**
 * All the tiles of a small system on one thread, in virtual time, crashing and recovering in turn.
 */
public final class InMemoryCluster {
  /** Time enough for a repair, and for a readmission after one relapse. */
  private static final int SCENE_TIMEOUTS = 4;

  private final PeerIndex roster;
  private final AllocatorFactory allocators;
  private final Map<String, TileHost> hosts = new LinkedHashMap<>();
  private final Map<String, Tile> up = new LinkedHashMap<>();
  private final Queue<Map.Entry<String, byte[]>> wire = new ArrayDeque<>();
  private long now;

  /** Boots the tiles, whose events all go to one sink. */
  public InMemoryCluster(
      SystemSpec system, Allocation allocation, Voting voting, EventSink events) {
    allocators = AllocatorFactory.direct(allocation, voting, () -> true);
    roster = new PeerIndex(system);
    for (String name : system.problem().platform().tiles()) {
      InMemoryHost props = new InMemoryHost(allocation);
      hosts.put(
          name,
          new TileHost(
              new Wire(),
              props,
              events,
              props,
              allocation,
              voting,
              props,
              props,
              new SplittableRandom(hosts.size())));
    }
    hosts.forEach((name, host) -> up.put(name, new Tile(roster, name, host, allocators, now)));
  }

  /** Plays a crash of each tile and its return, for as long as there is time. */
  public void play(BooleanSupplier hasTime) {
    scene();
    for (Map.Entry<String, TileHost> victim : hosts.entrySet()) {
      if (hasTime.getAsBoolean()) {
        up.remove(victim.getKey());
        scene();
        up.put(
            victim.getKey(), new Tile(roster, victim.getKey(), victim.getValue(), allocators, now));
        scene();
      }
    }
  }

  private void scene() {
    ProtocolIntervals pace = roster.pace();
    for (long end = now + SCENE_TIMEOUTS * pace.timeout(); now < end; now += pace.tick()) {
      for (Tile tile : up.values()) {
        tile.step(now);
      }
      for (Map.Entry<String, byte[]> next = wire.poll(); next != null; next = wire.poll()) {
        Tile tile = up.get(next.getKey());
        if (tile != null) {
          tile.receive(now, next.getValue());
        }
      }
    }
  }

  private final class Wire implements Transport {
    @Override
    public void send(String to, byte[] message) {
      wire.add(Map.entry(to, message));
    }

    @Override
    public void listen(@Nullable Consumer<byte[]> receiver) {}
  }
}
