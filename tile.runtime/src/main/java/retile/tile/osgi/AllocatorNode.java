package retile.tile.osgi;

import org.osgi.service.component.annotations.Activate;
import org.osgi.service.component.annotations.Component;
import org.osgi.service.component.annotations.Reference;
import retile.api.allocation.Allocation;
import retile.api.node.Node;
import retile.api.node.NodeContext;
import retile.api.voting.Voting;
import retile.tile.allocator.AllocatorReplica;
import retile.tile.allocator.ReplicaContext;

/**
 * An allocator replica. A tile has at most one instance of this component. It exists while a plan
 * places an allocator on the tile, or a ballot names the tile as a stand-in. Without it the tile
 * still accepts plans and runs nodes, but neither watches the platform, nor solves, nor proposes a
 * plan.
 */
@Component(
    factory = AllocatorNode.FACTORY,
    service = {})
public final class AllocatorNode implements Node {
  static final String FACTORY = "allocator";

  private final Allocation allocation;
  private final Voting voting;
  private final SolverRegistry solvers;

  /** Takes the services that a replica works with. */
  @Activate
  public AllocatorNode(
      @Reference Allocation allocation,
      @Reference Voting voting,
      @Reference SolverRegistry solvers) {
    this.allocation = allocation;
    this.voting = voting;
    this.solvers = solvers;
  }

  /** A placed replica solves with its own first choice of solver. A stand-in has none. */
  @Override
  public void start(NodeContext context) {
    solvers.arrangeFor(context.instance());
  }

  @Override
  public void stop() {
    solvers.arrangeFor(null);
  }

  /** Returns the state machine that serves the tile's ballots. */
  AllocatorReplica newReplica(ReplicaContext context) {
    return new AllocatorReplica(context, allocation, voting);
  }
}
