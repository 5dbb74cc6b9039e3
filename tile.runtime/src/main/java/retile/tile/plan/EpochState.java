package retile.tile.plan;

import java.util.ArrayList;
import java.util.BitSet;
import java.util.Comparator;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.function.IntPredicate;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;
import retile.api.model.Application;
import retile.api.model.Faults;
import retile.api.model.Instance;
import retile.api.model.Plan;
import retile.api.model.SystemSpec;
import retile.tile.agreement.Ballot;
import retile.tile.agreement.Members;

/** What holds from one commit to the next: who runs what, and who decides the next plan. */
public final class EpochState {
  private static final int ALLOCATORS_WANTED = 3;

  private final PeerIndex peers;
  private final Proposal committed;
  private final Members members;
  private final SystemSpec system;
  private final List<Instance> instances;
  private final List<Application> standbyApplications;
  private final Map<Integer, List<Assignment>> assignments = new HashMap<>();

  private final Map<String, Integer> ranks = new HashMap<>();
  private final List<Integer> placedAllocators = new ArrayList<>();

  /** Derives the state from a checked commit. */
  public EpochState(PeerIndex peers, Proposal committed) {
    this.committed = committed;
    this.peers = peers.under(view());
    members = new Members(peers.members(view()));
    system =
        this.peers
            .configuration()
            .system(
                peers.problem(view().withAvoidances(Map.of()), Plan.EMPTY).withFaults(Faults.NONE));
    instances = system.problem().instances();
    standbyApplications =
        system.problem().applications().stream()
            .filter(application -> application.supervision().standby())
            .toList();
    instances.forEach(instance -> ranks.put(instance.name(), ranks.size()));
    // Epoch 0 carries the file's previous plan to count moves from, but nothing runs in it.
    for (Instance instance : epoch() == 0 ? List.<Instance>of() : instances) {
      List<String> placed = plan().tilesOf(instance.name());
      for (int node = 0; node < placed.size(); node++) {
        assignments
            .computeIfAbsent(this.peers.position(placed.get(node)), tile -> new ArrayList<>())
            .add(new Assignment(instance, node));
      }
      if (instance.application().isAllocator() && !placed.isEmpty()) {
        placedAllocators.add(this.peers.position(placed.get(0)));
      }
    }
  }

  /** Returns epoch 0, in which every tile that is not absent is a member. */
  public static EpochState initial(PeerIndex peers) {
    Decision start =
        new Decision(0, peers.origin(), Plan.EMPTY, peers.firstSystem().problem().previous());
    return new EpochState(peers, new Proposal(start, false, "", 0));
  }

  /** Returns the peers under this plan's configuration. */
  public PeerIndex peers() {
    return peers;
  }

  public Proposal committed() {
    return committed;
  }

  public long epoch() {
    return committed.decision().epoch();
  }

  public View view() {
    return committed.decision().view();
  }

  public Plan plan() {
    return committed.decision().plan();
  }

  /** Returns the system with the configuration, applications and cordons in force. */
  public SystemSpec system() {
    return system;
  }

  public Members members() {
    return members;
  }

  /** Returns the nodes that the plan gives a tile, highest priority first. */
  public List<Assignment> assignments(int tile) {
    return assignments.getOrDefault(tile, List.of());
  }

  /** Returns a node as the plan defines it, if the plan gives it to a tile. */
  public @Nullable Assignment assignment(int tile, NodeId node) {
    for (Assignment assignment : assignments(tile)) {
      if (assignment.id().equals(node)) {
        return assignment;
      }
    }
    return null;
  }

  /** Returns an instance's place in the order of priority; last if the applications lack it. */
  public int rank(String instance) {
    return ranks.getOrDefault(instance, instances.size());
  }

  /**
   * Returns whether an instance of a {@code standby} application is the one that is to be active.
   */
  public boolean isActive(Instance instance) {
    return view().isActive(instance);
  }

  /** Returns the applications in force of which only one replica is active. */
  public List<Application> standbyApplications() {
    return standbyApplications;
  }

  /** Returns the tile that the plan gives a node, or -1. */
  public int tileOf(NodeId node) {
    return tileOf(node, plan());
  }

  /** Returns the working tile that a node has moved from with this plan, or -1. */
  public int formerTileOf(NodeId node) {
    int tile = epoch() <= 1 ? -1 : tileOf(node, committed.decision().previous());
    return tile < 0 || view().isFaulty(tile) || tile == tileOf(node) ? -1 : tile;
  }

  /** Returns whether the applications in force have a node, placed or not. */
  public boolean has(NodeId node) {
    return indexOf(node) >= 0;
  }

  /** Returns the nodes of an instance, or none if the applications in force lack it. */
  public List<NodeId> nodesOf(String instance) {
    Application application = applicationOf(instance);
    return application == null
        ? List.of()
        : application.nodes().stream().map(node -> new NodeId(instance, node)).toList();
  }

  private int tileOf(NodeId node, Plan plan) {
    List<String> tiles = plan.tilesOf(node.instance());
    int index = indexOf(node);
    return index >= 0 && index < tiles.size() ? peers.position(tiles.get(index)) : -1;
  }

  private @Nullable Application applicationOf(String instance) {
    return rank(instance) < instances.size() ? instances.get(rank(instance)).application() : null;
  }

  private int indexOf(NodeId node) {
    Application application = applicationOf(node.instance());
    return application == null ? -1 : application.nodes().indexOf(node.node());
  }

  /** Returns the ballot that every tile derives from the plan alone. */
  public Ballot firstBallot() {
    return Ballot.first(allocatorsAmong(peers.healthy(view()), tile -> false));
  }

  /**
   * Returns whether a tile may open a ballot. Without stand-ins, only an allocator has cause to.
   */
  public boolean mayOpen(int tile) {
    return allowsStandIns() || placedAllocators.contains(tile);
  }

  /**
   * Returns the placed allocators that are present, and stand-ins to make up three. A tile whose
   * allocator component is stopped is passed over.
   */
  public List<Integer> allocatorsAmong(BitSet present, IntPredicate stopped) {
    List<Integer> chosen = new ArrayList<>(placedAllocators);
    chosen.removeIf(tile -> !present.get(tile) || stopped.test(tile));
    if (allowsStandIns() && chosen.size() < ALLOCATORS_WANTED) {

      chosen.addAll(
          present.stream()
              .filter(
                  tile -> members.contains(tile) && !chosen.contains(tile) && !stopped.test(tile))
              .boxed()
              .sorted(
                  Comparator.comparing(view()::isFaulty)
                      .thenComparing(
                          tile ->
                              Math.max(assignments(tile).size(), view().isCordoned(tile) ? 1 : 0)))
              .limit(ALLOCATORS_WANTED - chosen.size())
              .toList());
    }
    // A blamed tile's solvers are not to be trusted, so it serves only if no other tile can.
    List<Integer> sound = chosen.stream().filter(tile -> !view().blamed().contains(tile)).toList();
    return sound.isEmpty() ? chosen : sound;
  }

  /**
   * Returns the number of the allocator replica whose place a stand-in takes in a ballot, so that
   * it can use that replica's solver.
   */
  public int replicaNumberOf(int standIn, Ballot ballot) {
    List<Integer> missing =
        new ArrayList<>(IntStream.rangeClosed(1, ALLOCATORS_WANTED).boxed().toList());
    List<Integer> standIns = new ArrayList<>();
    for (int tile : ballot.allocators()) {
      if (placedAllocators.contains(tile)) {
        assignments(tile).stream()
            .filter(Assignment::isAllocator)
            .forEach(node -> missing.remove(Integer.valueOf(node.instance().replica())));
      } else {
        standIns.add(tile);
      }
    }
    int index = standIns.indexOf(standIn);
    return index >= 0 && index < missing.size() ? missing.get(index) : 0;
  }

  /** Returns the solvers that the system names for its allocator replicas, if it names any. */
  public List<String> namedSolvers() {
    return system.problem().applications().stream()
        .filter(Application::isAllocator)
        .findFirst()
        .map(Application::solvers)
        .orElse(List.of());
  }

  /** Returns the instances in force, highest priority first. */
  public List<Instance> instances() {
    return instances;
  }

  /** Returns whether a decision is for the next epoch and starts from this plan. */
  public boolean isFollowedBy(Decision next) {
    return next.epoch() == epoch() + 1 && next.previous().equals(plan());
  }

  /** Returns whether the plan drops any instance that is not held back. */
  public boolean dropsAny() {
    return plan().placement().size() + view().held().size() < instances.size();
  }

  /** Returns whether the plan is a repair that was committed before it was proven best. */
  public boolean awaitsProof() {
    return epoch() > 1 && !committed.optimal();
  }

  /**
   * Returns whether a proposal for the same faults runs more, by priority, than this plan, or runs
   * as much and has the proof that this plan awaits.
   */
  public boolean isImprovedBy(Proposal next) {
    if (!next.decision().view().equals(view())) {
      return false;
    }
    for (Instance instance : view().byPriority()) {
      boolean dropped = plan().tilesOf(instance.name()).isEmpty();
      if (dropped != next.decision().plan().tilesOf(instance.name()).isEmpty()) {
        return dropped;
      }
    }
    return next.optimal() && awaitsProof();
  }

  private boolean allowsStandIns() {
    return system.standIns() || epoch() == 0;
  }
}
