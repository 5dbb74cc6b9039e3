package retile.tile.rollout;

import java.util.BitSet;
import java.util.List;
import java.util.random.RandomGenerator;
import org.jspecify.annotations.Nullable;
import retile.tile.net.PeerEndpoint;
import retile.tile.plan.Assignment;
import retile.tile.plan.EpochState;
import retile.tile.plan.NodeId;
import retile.tile.plan.ProtocolIntervals;
import retile.tile.wire.Message;

/**
 * Mutual exclusion among the stops of an application's replicas, after Ricart and Agrawala. A tile
 * may stop a node once every node of every other placed replica has a running copy that grants it.
 *
 * <p>It is safe because a tile that grants discards the grants that it had asked for until then: of
 * two tiles that ask each other, one finds the other stopped. The lower replica goes first, which
 * matters only for progress.
 */
final class StopPermission {
  private final PeerEndpoint endpoint;

  private final RandomGenerator random;
  private EpochState epochState;
  private ReplicaSurvey survey;
  private @Nullable Assignment asking;
  private List<String> others = List.of();

  /** A nonce is this plus the time of its request, so that each answer shows its age. */
  private long nonceBase;

  private long askingSince;
  private long grantedAt = -1;
  private long askAt;
  private long askAllAt;

  StopPermission(PeerEndpoint endpoint, RandomGenerator random, EpochState epochState) {
    this.endpoint = endpoint;

    this.random = random;
    this.epochState = epochState;
    survey = new ReplicaSurvey(epochState, endpoint.peers());
  }

  void enter(EpochState next) {
    epochState = next;
    asking = null;
  }

  /** Ends the asking. */
  void cancel() {
    asking = null;
  }

  /** Asks, or goes on asking, whether a node may stop. */
  void ask(Assignment node) {
    ProtocolIntervals intervals = endpoint.peers().intervals();
    long now = endpoint.now();
    if (asking == null) {
      asking = node;
      survey = new ReplicaSurvey(epochState, endpoint.peers());
      String own = node.instance().name();
      others = survey.placedReplicas(node.id()).stream().filter(name -> !name.equals(own)).toList();
      askingSince = now;
      askAt = now;
      askAllAt = now + intervals.timeoutMillis();
      nonceBase = nonceBase == 0 && !others.isEmpty() ? random.nextLong(1, 1L << 62) : nonceBase;
    }
    if (others.isEmpty() || now < askAt) {
      return;
    }
    boolean early = now - askingSince < intervals.timeoutMillis();
    askAt = now + (early ? intervals.probeMillis() : intervals.heartbeatMillis());
    if (!early && isInRing()) {
      // A lower replica that asks in step with this one would make it discard every grant.
      askAt += random.nextLong(intervals.heartbeatMillis());
    }
    BitSet tiles = new BitSet();
    others.forEach(instance -> tiles.or(survey.tilesOf(instance)));
    BitSet silent = new BitSet();
    tiles.stream().filter(tile -> !hasFreshAnswer(tile)).forEach(silent::set);
    silent.clear(endpoint.self());
    if (now > askingSince) {
      endpoint.search(silent);
    }
    // A copy that is left over from an earlier plan can be on any tile.
    if (now >= askAllAt) {
      askAllAt = now + 2 * intervals.timeoutMillis();
      tiles.or(endpoint.peers().healthy(epochState.view()));
    }
    endpoint.send(
        tiles.stream().boxed().toList(),
        new Message.StopRequest(
            nonceBase + now, node.instance().application().name(), node.instance().replica()));
  }

  void onReply(int from, Message.StopReply reply) {
    long sentAt = reply.nonce() - nonceBase;
    if (asking != null && sentAt >= askingSince && sentAt <= endpoint.now()) {
      survey.onReply(from, reply);
    }
  }

  /** Returns whether the node, which runs, lets a node of another replica stop. */
  boolean grant(int replica) {
    boolean granted = !goesBefore(replica);
    if (granted) {
      grantedAt = endpoint.now();
    }
    return granted;
  }

  /** Returns whether the application has no other placed replica. */
  boolean isAlone() {
    return others.isEmpty();
  }

  /** Returns the other replicas that have not granted the stop. */
  List<String> missing() {
    return others.stream().filter(other -> !survey.hasGranted(other, this::counts)).toList();
  }

  boolean isDown(String instance) {
    return survey.isDown(instance);
  }

  /** Returns whether other replicas are down, and none of them can start while this node runs. */
  boolean isInRing() {
    List<NodeId> down = nodesOf(others).stream().filter(survey::isDown).toList();
    return !down.isEmpty()
        && down.stream().allMatch(node -> survey.waitsFor(node, endpoint.self()));
  }

  /** Returns whether each node of the other replicas is down or has granted the stop. */
  boolean isGrantedByAllThatRun() {
    return nodesOf(missing()).stream()
        .allMatch(node -> survey.isDown(node) || survey.hasGranted(node, this::counts));
  }

  /** A tile whose own request cannot succeed yet gives way, as the other's stop may be the cure. */
  private boolean goesBefore(int replica) {
    return asking != null
        && asking.instance().replica() < replica
        && (others.stream().noneMatch(survey::isDown) || isInRing());
  }

  /** A grant lapses after a timeout, since its giver may have failed since. */
  private boolean counts(long nonce) {
    return nonce - nonceBase > grantedAt && isFresh(nonce);
  }

  private boolean hasFreshAnswer(int tile) {
    return survey.hasAnswered(tile, this::isFresh);
  }

  private boolean isFresh(long nonce) {
    return endpoint.now() - (nonce - nonceBase) <= endpoint.peers().intervals().timeoutMillis();
  }

  private List<NodeId> nodesOf(List<String> instances) {
    return instances.stream().flatMap(instance -> epochState.nodesOf(instance).stream()).toList();
  }
}
