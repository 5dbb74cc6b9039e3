package retile.tile.host;

import java.time.Duration;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.OptionalLong;
import java.util.Set;
import java.util.concurrent.atomic.AtomicReference;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;
import retile.api.hardware.Board;
import retile.api.hardware.Colour;
import retile.api.model.Application;
import retile.api.model.Instance;
import retile.api.model.Link;
import retile.api.model.SystemSpec;
import retile.api.node.NodeContext;
import retile.tile.plan.Assignment;
import retile.tile.plan.EpochState;
import retile.tile.plan.NodeId;

/** A node's context, which works only until the node is cut off. */
public final class TileNodeContext implements NodeContext {
  /** Where a node's requests go. Called on the node's threads. */
  public interface Outbox {
    void toDevice(String device, byte[] message);

    void toNode(NodeId node, byte[] message);

    void log(String line);

    /** Looks for the node's newest snapshot. */
    void fetch(Consumer<Optional<byte[]>> reply);
  }

  /** A task that the node wants run once a period. */
  public record PeriodicTask(Duration period, Runnable task) {}

  private record PlannedNode(Assignment assignment, SystemSpec system, long epoch) {}

  private static final int LONGEST_LINE = 1_000;

  private final int tile;
  private final Board board;
  private final SharedLed led;
  private final Outbox outbox;
  private final List<String> linkedNodes;
  private final AtomicReference<byte @Nullable []> saved = new AtomicReference<>();
  private volatile Consumer<PeriodicTask> scheduler = periodic -> {};
  private volatile PlannedNode planned;
  private volatile long token;
  private volatile boolean active;
  private volatile OptionalLong leaseUntil = OptionalLong.empty();
  private boolean cutOff;

  /** Connects the node that a plan gives a tile to that tile's board, and to an outbox. */
  public TileNodeContext(
      int tile,
      Assignment assignment,
      EpochState epochState,
      Board board,
      SharedLed led,
      Outbox outbox) {
    this.led = led;
    this.tile = tile;
    this.board = board;
    this.outbox = outbox;
    planned = new PlannedNode(assignment, epochState.system(), epochState.epoch());
    active = !assignment.supervision().standby();
    String own = assignment.nodeName();
    Application application = assignment.instance().application();
    Set<Link> links = new HashSet<>(application.links());
    linkedNodes =
        application.nodes().stream()
            .filter(other -> !other.equals(own) && links.contains(new Link(own, other)))
            .toList();
  }

  @Override
  public SystemSpec system() {
    return planned.system();
  }

  @Override
  public Instance instance() {
    return planned.assignment().instance();
  }

  @Override
  public String node() {
    return planned.assignment().nodeName();
  }

  @Override
  public Map<String, String> settings() {
    return instance().application().settings();
  }

  @Override
  public long epoch() {
    return planned.epoch();
  }

  @Override
  public long token() {
    return token;
  }

  @Override
  public boolean isActive() {
    return active;
  }

  @Override
  public List<String> linkedNodes() {
    return linkedNodes;
  }

  @Override
  public synchronized void send(String device, byte[] message) {
    byte[] copy = copy(message);
    if (!cutOff) {
      outbox.toDevice(device, copy);
    }
  }

  @Override
  public void sendToNode(String node, byte[] message) {
    if (!linkedNodes.contains(node)) {
      throw new IllegalArgumentException(
          "node \"" + node() + "\" is linked to " + linkedNodes + ", not to \"" + node + "\"");
    }
    sendTo(new NodeId(instance(), node), copy(message));
  }

  @Override
  public void sendToReplicas(byte[] message) {
    byte[] copy = copy(message);
    Instance own = instance();
    for (Instance other : own.application().instances()) {
      if (other.replica() != own.replica()) {
        sendTo(new NodeId(other, node()), copy);
      }
    }
  }

  @Override
  public void every(Duration period, Runnable task) {
    if (period.toMillis() < 1) {
      throw new IllegalArgumentException("a period of " + period + " is under a millisecond");
    }
    scheduler.accept(new PeriodicTask(period, task));
  }

  @Override
  public void save(byte[] snapshot) {
    saved.set(copy(snapshot));
  }

  @Override
  public void log(String line) {
    outbox.log(line.substring(0, Math.min(line.length(), LONGEST_LINE)));
  }

  @Override
  public double output(double value) {
    return board.isCorruptSwitchOn() ? Corruption.of(value, tile) : value;
  }

  @Override
  public synchronized void showColour(Colour colour) {
    if (!cutOff) {
      led.show(this, colour);
    }
  }

  /** Sets the token, and whether the node is active. */
  public void setToken(long next, boolean nowActive) {
    token = next;
    active = nowActive;
  }

  /**
   * Returns when a fenced node must have ended, on the clock of {@link
   * NodeRunner#leaseClockMillis}.
   */
  public OptionalLong leaseUntil() {
    return leaseUntil;
  }

  /** Gives the node a lease, or a longer one. */
  public void extendLease(long untilMillis) {
    leaseUntil = OptionalLong.of(untilMillis);
  }

  /** Sets who runs the node's periodic tasks. */
  public void scheduleWith(Consumer<PeriodicTask> next) {
    scheduler = next;
  }

  /** Looks for the node's newest snapshot. No reply comes if the node is stopped meanwhile. */
  public void fetch(Consumer<Optional<byte[]>> reply) {
    outbox.fetch(reply);
  }

  /** Tells of a newer epoch in which the node goes on as it is. */
  public void follow(Assignment assignment, EpochState epochState) {
    planned = new PlannedNode(assignment, epochState.system(), epochState.epoch());
  }

  /** Gives the node another name, whether or not the newest plan keeps it here. */
  public void rename(Assignment assignment) {
    planned = new PlannedNode(assignment, system(), epoch());
  }

  /** Returns the snapshot saved since the last call, if any. */
  public byte @Nullable [] takeSaved() {
    return saved.getAndSet(null);
  }

  /** Turns the node's colour off, and drops the node's messages from now on. */
  public synchronized void cutOff() {
    showColour(Colour.OFF);
    cutOff = true;
  }

  private synchronized void sendTo(NodeId node, byte[] message) {
    if (!cutOff) {
      outbox.toNode(node, message);
    }
  }

  private static byte[] copy(byte[] bytes) {
    if (bytes.length > MOST_BYTES) {
      throw new IllegalArgumentException(
          bytes.length + " bytes are more than the " + MOST_BYTES + " allowed");
    }
    return bytes.clone();
  }
}
