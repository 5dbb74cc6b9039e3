package retile.tile.allocator;

import java.util.Optional;
import java.util.function.BooleanSupplier;
import retile.api.allocation.Allocation;
import retile.api.voting.Voting;

/**
 * Where a tile gets its allocator replica. In a framework, that is the {@code allocator} component.
 */
public interface AllocatorFactory {
  /** Returns whether a replica can be started, which it cannot while the component is disabled. */
  boolean isAvailable();

  /** Starts a replica, or returns nothing if it cannot. */
  Optional<Handle> start(ReplicaContext context);

  /** Returns a factory that needs no framework, and that works while {@code enabled} says so. */
  static AllocatorFactory direct(Allocation allocation, Voting voting, BooleanSupplier enabled) {
    return new AllocatorFactory() {
      @Override
      public boolean isAvailable() {
        return enabled.getAsBoolean();
      }

      @Override
      public Optional<Handle> start(ReplicaContext context) {
        return Optional.of(
            new Handle(new AllocatorReplica(context, allocation, voting), enabled, () -> {}));
      }
    };
  }

  /**
   * A replica that has been started.
   *
   * @param replica its state machine, which the tile's thread drives
   * @param active false once its component has been deactivated
   * @param release tells the factory that the tile needs it no longer
   */
  record Handle(AllocatorReplica replica, BooleanSupplier active, Runnable release) {}
}
