package retile.tile.osgi;

import org.osgi.service.component.annotations.Activate;
import org.osgi.service.component.annotations.Component;
import org.osgi.service.component.annotations.Reference;
import retile.api.node.Node;
import retile.api.node.NodeContext;

/** A placed allocator replica: while it runs, the tile solves with the replica's own solver. */
@Component(
    factory = AllocatorNode.FACTORY,
    service = {})
public final class AllocatorNode implements Node {
  static final String FACTORY = "allocator";

  private final SolverRegistry shelf;

  /** Takes the tile's solvers. */
  @Activate
  public AllocatorNode(@Reference SolverRegistry shelf) {
    this.shelf = shelf;
  }

  @Override
  public void start(NodeContext context) {
    shelf.arrangeFor(context.instance());
  }

  @Override
  public void stop() {
    shelf.arrangeFor(null);
  }
}
