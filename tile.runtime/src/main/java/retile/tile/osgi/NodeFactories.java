package retile.tile.osgi;

import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.concurrent.atomic.AtomicLong;
import java.util.function.BooleanSupplier;
import org.jspecify.annotations.Nullable;
import org.osgi.framework.Bundle;
import org.osgi.framework.FrameworkUtil;
import org.osgi.service.component.ComponentConstants;
import org.osgi.service.component.ComponentFactory;
import org.osgi.service.component.ComponentInstance;
import org.osgi.service.component.annotations.Component;
import org.osgi.service.component.annotations.Reference;
import org.osgi.service.component.annotations.ReferenceCardinality;
import org.osgi.service.component.annotations.ReferencePolicy;

/** The factory components in this framework, by the names that system files use. */
@Component(service = NodeFactories.class)
public final class NodeFactories {
  /** The factory property by which a component says that it cannot end its process. */
  private static final String TRUSTED = "retile.trusted";

  /** Felix calls two factories of one name equal, even those of an old bundle and its successor. */
  private record NamedFactory(boolean trusted, ComponentFactory<?> factory, String name) {
    @SuppressWarnings("ReferenceEquality")
    boolean isOf(ComponentFactory<?> other) {
      return factory == other;
    }

    boolean isSameAs(@Nullable NamedFactory other) {
      return other != null && isOf(other.factory);
    }
  }

  private final List<NamedFactory> entries = new CopyOnWriteArrayList<>();
  private final AtomicLong arrivals = new AtomicLong();

  @Reference(cardinality = ReferenceCardinality.MULTIPLE, policy = ReferencePolicy.DYNAMIC)
  void addFactory(ComponentFactory<?> factory, Map<String, Object> properties) {
    String name = String.valueOf(properties.get(ComponentConstants.COMPONENT_FACTORY));
    // A user's component cannot take the place of the allocator.
    if (!name.equals(AllocatorNode.FACTORY)
        || AllocatorNode.class
            .getName()
            .equals(properties.get(ComponentConstants.COMPONENT_NAME))) {
      entries.add(0, new NamedFactory(Boolean.TRUE.equals(properties.get(TRUSTED)), factory, name));
      arrivals.incrementAndGet();
    }
  }

  void removeFactory(ComponentFactory<?> factory) {
    entries.removeIf(entry -> entry.isOf(factory));
  }

  /** Returns a number that rises whenever a factory is added. */
  long arrivals() {
    return arrivals.get();
  }

  boolean isTrusted(String name) {
    return Optional.ofNullable(newest(name)).filter(entry -> entry.trusted()).isPresent();
  }

  boolean has(String name) {
    return newest(name) != null;
  }

  /** Makes an instance with the newest factory of a name, if there is one. */
  Optional<ComponentLease> newInstance(String name) {
    NamedFactory entry = newest(name);
    if (entry == null) {
      return Optional.empty();
    }
    ComponentInstance<?> instance = entry.factory().newInstance(null);
    // When one of its references is replaced, the instance is deactivated while its factory stays.
    BooleanSupplier current = () -> instance.getInstance() != null && entry.isSameAs(newest(name));
    return Optional.ofNullable(instance.getInstance())
        .map(
            object ->
                new ComponentLease(
                    object,
                    current,
                    () -> instance.getInstance() == null && isInActiveBundle(object),
                    instance::dispose));
  }

  private static boolean isInActiveBundle(Object object) {
    Bundle bundle = FrameworkUtil.getBundle(object.getClass());
    return bundle == null || bundle.getState() == Bundle.ACTIVE;
  }

  private @Nullable NamedFactory newest(String name) {
    for (NamedFactory entry : entries) {
      if (entry.name().equals(name)) {
        return entry;
      }
    }
    return null;
  }
}
