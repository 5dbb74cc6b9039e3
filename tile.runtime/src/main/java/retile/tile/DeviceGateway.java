package retile.tile;

import java.util.BitSet;
import java.util.HashMap;
import java.util.Map;
import java.util.Optional;
import java.util.random.RandomGenerator;
import org.jspecify.annotations.Nullable;
import retile.api.allocation.Allocation;
import retile.api.host.Transport;
import retile.api.model.FanSettings;
import retile.api.node.Gateway;
import retile.api.status.Epoch;
import retile.tile.agreement.Ballot;
import retile.tile.net.PeerEndpoint;
import retile.tile.net.Retransmitter;
import retile.tile.plan.Assignment;
import retile.tile.plan.EpochState;
import retile.tile.plan.PeerIndex;
import retile.tile.plan.Proposal;
import retile.tile.plan.ProtocolIntervals;
import retile.tile.wire.Message;

/**
 * The fan node's part in the protocol: it follows the plans without a vote, and reaches nodes. Like
 * {@link Tile}, it is called from one thread, with the time.
 */
public final class DeviceGateway implements Gateway {
  private final PeerIndex roster;
  private final Allocation allocation;
  private final PeerEndpoint station;
  private final Map<Integer, Retransmitter> accusations = new HashMap<>();
  private EpochState term;
  private Ballot ballot;
  private volatile @Nullable Epoch epoch;
  private Gateway.@Nullable Listener listener;

  /** Starts with no plan. The first heartbeat that reaches a tile brings the newest. */
  public DeviceGateway(
      PeerIndex roster,
      Allocation allocation,
      Transport transport,
      RandomGenerator random,
      long millis) {
    this.roster = roster;
    this.allocation = allocation;
    PeerEndpoint.Life life = new PeerEndpoint.Life(random.nextInt(Integer.MAX_VALUE), 0);
    station = new PeerEndpoint(roster, roster.tiles(), life, transport, random, millis);
    term = EpochState.genesis(roster);
    ballot = term.firstBallot();
    announce();
  }

  /** Takes bytes from the network. */
  public void receive(long millis, byte[] bytes) {
    station.advanceTo(millis);
    station.receive(bytes);
    for (PeerEndpoint.Delivery next = station.poll(); next != null; next = station.poll()) {
      if (next.message() instanceof Message.Data data && listener != null) {
        listener.receive(roster.name(next.from()), data.instance(), data.payload());
      } else if (next.message() instanceof Message.Commit commit
          && commit.proposal().decision().epoch() > term.epoch()) {
        roster
            .check(allocation, commit.proposal())
            .ifPresent(checked -> adopt(commit.proposal(), checked));
      } else if (next.message() instanceof Message.Heartbeat heartbeat
          && heartbeat.report().epoch() == term.epoch()
          && heartbeat.report().ballot().isAfter(ballot)) {
        ballot = heartbeat.report().ballot();
        announce();
      }
    }
  }

  /** Does what is due. Call it every {@link ProtocolIntervals#tick}. */
  public void step(long millis) {
    station.advanceTo(millis);
    station.tick();
  }

  @Override
  public void listen(Gateway.@Nullable Listener next) {
    listener = next;
    if (next != null && epoch != null) {
      next.adopt(epoch);
    }
  }

  @Override
  public Optional<Epoch> newestEpoch() {
    return Optional.ofNullable(epoch);
  }

  @Override
  public void send(String tile, String instance, byte[] message) {
    int to = roster.position(tile);
    if (to >= 0) {
      station.send(to, new Message.Data(instance, message));
    }
  }

  @Override
  public void report(String tile) {
    int accused = roster.system().problem().platform().position(tile);
    if (accused >= 0) {
      Retransmitter repeater =
          accusations.computeIfAbsent(accused, unused -> new Retransmitter(station));
      repeater.send(ballot.allocators(), new Message.Accusation(term.epoch(), accused));
    }
  }

  private void adopt(Proposal committed, Epoch checked) {
    term = new EpochState(roster, committed);
    ballot = term.firstBallot();
    epoch = checked;
    announce();
    if (listener != null) {
      listener.adopt(checked);
    }
  }

  /**
   * Keeps in contact with the allocators, and with the controllers so as to have routes to them.
   */
  private void announce() {
    BitSet peers = new BitSet();
    ballot.allocators().forEach(peers::set);
    String controller = roster.system().fan().map(FanSettings::controller).orElse("");
    for (int tile = 0; tile < roster.tiles(); tile++) {
      Assignment node = term.assignment(tile);
      if (node != null
          && node.node() == 0
          && node.instance().application().name().equals(controller)) {
        peers.set(tile);
      }
    }
    station.describe(term.epoch(), ballot, false, false);
    station.watch(peers, station.now(), true);
  }
}
