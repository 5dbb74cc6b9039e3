package retile.tile.osgi;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertFalse;
import static org.junit.jupiter.api.Assertions.assertSame;
import static org.junit.jupiter.api.Assertions.assertTrue;

import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import org.junit.jupiter.api.Test;
import org.osgi.service.component.ComponentFactory;
import org.osgi.service.component.ComponentInstance;

/** The factories of a framework, and the allocator instance that is shared on top of them. */
class NodeFactoriesTest {
  private static final Map<String, Object> LED = Map.of("component.factory", "led");
  private static final Map<String, Object> ALLOCATOR =
      Map.of("component.factory", "allocator", "component.name", AllocatorNode.class.getName());

  private final NodeFactories factories = new NodeFactories();
  private final SharedAllocator allocator = new SharedAllocator(factories);
  private final List<String> disposed = new ArrayList<>();
  private int made;

  @Test
  void theNewestFactoryOfANameIsUsedAndOutdatesOlderInstances() {
    assertEquals(Optional.empty(), factories.newInstance("led"));
    add("old", LED);
    ComponentLease first = factories.newInstance("led").orElseThrow();
    assertTrue(first.current().getAsBoolean());
    ComponentFactory<?> newer = add("new", LED);
    assertFalse(first.current().getAsBoolean());
    assertEquals("new 2", factories.newInstance("led").orElseThrow().object());
    factories.removeFactory(newer);
    assertEquals("old 3", factories.newInstance("led").orElseThrow().object());
    assertEquals(2, factories.arrivals());
  }

  @Test
  void aUsersComponentCannotTakeTheAllocatorsName() {
    add("mine", Map.of("component.factory", "allocator", "component.name", "my.Allocator"));
    assertFalse(allocator.isAvailable());
    assertEquals(Optional.empty(), allocator.acquire());
  }

  @Test
  void allHoldersShareOneAllocatorAndTheLastDisposesOfIt() {
    add("allocator", ALLOCATOR);
    ComponentLease standIn = allocator.acquire().orElseThrow();
    ComponentLease placed = allocator.acquire().orElseThrow();
    assertSame(standIn.object(), placed.object());
    standIn.release().run();
    assertEquals(List.of(), disposed);
    placed.release().run();
    assertEquals(List.of("allocator 1"), disposed);
    assertEquals("allocator 2", allocator.acquire().orElseThrow().object());
  }

  @Test
  void aLateReleaseOfADisabledAllocatorSparesItsSuccessor() {
    ComponentFactory<?> first = add("allocator", ALLOCATOR);
    ComponentLease old = allocator.acquire().orElseThrow();
    factories.removeFactory(first);
    assertFalse(allocator.isAvailable());
    assertFalse(old.current().getAsBoolean());
    add("allocator", ALLOCATOR);
    ComponentLease next = allocator.acquire().orElseThrow();
    old.release().run();
    assertEquals(List.of("allocator 1"), disposed);
    assertTrue(next.current().getAsBoolean());
  }

  /** Adds a factory whose instances are its label and a serial number. */
  private ComponentFactory<?> add(String label, Map<String, Object> properties) {
    ComponentFactory<String> factory =
        unused -> {
          String instance = label + " " + ++made;
          return new ComponentInstance<>() {
            @Override
            public String getInstance() {
              return disposed.contains(instance) ? null : instance;
            }

            @Override
            public void dispose() {
              disposed.add(instance);
            }
          };
        };
    factories.addFactory(factory, properties);
    return factory;
  }
}
