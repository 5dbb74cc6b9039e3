package retile.tile.osgi;

import java.util.Optional;
import java.util.concurrent.atomic.AtomicInteger;
import org.jspecify.annotations.Nullable;
import org.osgi.service.component.ComponentException;
import retile.tile.allocator.AllocatorFactory;
import retile.tile.allocator.ReplicaContext;

/**
 * The tile's one instance of the allocator component. The placed node and the ballots each hold it,
 * so a stand-in that a plan then places goes on as it is.
 */
final class SharedAllocator implements AllocatorFactory {
  private final NodeFactories factories;
  private @Nullable ComponentLease instance;
  private AtomicInteger holders = new AtomicInteger();

  SharedAllocator(NodeFactories factories) {
    this.factories = factories;
  }

  @Override
  public boolean isAvailable() {
    return factories.has(AllocatorNode.FACTORY);
  }

  @Override
  public Optional<Handle> start(ReplicaContext context) {
    try {
      return acquire()
          .map(
              lease ->
                  new Handle(
                      ((AllocatorNode) lease.object()).newReplica(context),
                      lease.current(),
                      lease.release()));
    } catch (ComponentException disabledMeanwhile) {
      return Optional.empty();
    }
  }

  /** Returns a hold on the instance, which is made if there is none. */
  synchronized Optional<ComponentLease> acquire() {
    if (instance == null || holders.get() == 0 || !instance.current().getAsBoolean()) {
      instance = factories.newInstance(AllocatorNode.FACTORY).orElse(null);
      holders = new AtomicInteger();
    }
    ComponentLease shared = instance;
    if (shared == null) {
      return Optional.empty();
    }
    AtomicInteger count = holders;
    count.incrementAndGet();
    return Optional.of(
        new ComponentLease(
            shared.object(), shared.current(), shared.discarded(), () -> release(shared, count)));
  }

  private synchronized void release(ComponentLease shared, AtomicInteger count) {
    if (count.decrementAndGet() == 0) {
      shared.release().run();
    }
  }
}
