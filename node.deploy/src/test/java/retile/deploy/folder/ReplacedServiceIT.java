package retile.deploy.folder;

import static org.junit.jupiter.api.Assertions.assertEquals;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.function.Consumer;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.osgi.framework.ServiceRegistration;

/** A node whose component has a static reference, under the real Declarative Services. */
class ReplacedServiceIT {
  private static final byte[] JAR =
      SampleBundles.component(
          "1",
          SampleBundles.Reporting.class,
          "factory='sample'",
          "<reference name='calls' interface='java.util.function.Consumer' bind='bind'/>");

  @TempDir Path folder;

  @Test
  void theNodeRestartsWithTheNewServiceAndTheOldObjectGetsNoCall() throws IOException {
    List<String> first = new CopyOnWriteArrayList<>();
    List<String> second = new CopyOnWriteArrayList<>();
    try (TestPeer tile = TestPeer.tile(folder)) {
      ServiceRegistration<?> old = offer(tile, first);
      Files.write(tile.file("app.jar"), JAR);
      tile.until(() -> first.contains("task"));

      offer(tile, second);
      // Just after a task, the node's thread waits for the next, which must then not run.
      int calls = first.size();
      tile.until(() -> first.size() > calls);
      old.unregister();
      tile.until(() -> second.contains("task"));

      assertEquals("deactivate", first.get(first.size() - 1), first.toString());
      assertEquals(List.of("start", "task"), List.copyOf(second).subList(0, 2));
    }
  }

  private static ServiceRegistration<?> offer(TestPeer tile, List<String> calls) {
    Consumer<String> service = calls::add;
    return tile.context.registerService(Consumer.class.getName(), service, null);
  }
}
