package retile.deploy.agent;

import static org.junit.jupiter.api.Assertions.assertArrayEquals;
import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertThrows;
import static org.junit.jupiter.api.Assertions.assertTrue;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.SplittableRandom;
import java.util.TreeMap;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.atomic.AtomicLong;
import java.util.function.Consumer;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.api.parallel.Execution;
import org.junit.jupiter.api.parallel.ExecutionMode;
import retile.api.net.Drop;
import retile.api.net.Endpoint;
import retile.cluster.deploy.BundleRelease;
import retile.cluster.deploy.DeployRequest;
import retile.cluster.request.RequestWriter;
import retile.deploy.folder.SampleBundles;
import retile.deploy.folder.TestPeer;

/** Two peers, and an operator whose command dies part of the way. */
@Execution(ExecutionMode.CONCURRENT)
class DeployAgentIT {
  private static final long ROLLOUT = 42;
  private static final List<String> NAMES = List.of("a", "b");

  @TempDir Path folder;
  private final Map<String, Endpoint.Handler> handlers = new ConcurrentHashMap<>();
  private final List<TestPeer> nodes = new ArrayList<>();
  private final List<DeployAgent> agents = new ArrayList<>();
  private final AtomicLong nanos = new AtomicLong();

  @BeforeEach
  void putAReleaseOnTrial() throws Exception {
    byte[] jar = SampleBundles.plain("1");
    BundleRelease release =
        new BundleRelease(
            SampleBundles.NAME, 1, BundleRelease.digestOf(Files.write(folder.resolve("jar"), jar)));
    for (String name : NAMES) {
      TestPeer node = TestPeer.fan(folder.resolve(name), Map.of());
      DeployAgent agent =
          new DeployAgent(
              node.deployed(), folder.resolve(name + "/releases"), event -> {}, nanos::get);
      nodes.add(node);
      agents.add(agent);
      agent.open(
          new DirectEndpoint(name),
          () -> NAMES.stream().filter(peer -> !peer.equals(name)).toList());
      ask(name, DeployRequest.HOLD, request());
      ask(name, DeployRequest.PART, request().number(0).bytes(jar));
      ask(name, DeployRequest.TRY, release.write(request()));
      assertEquals(List.of("1.0.0"), node.versions(SampleBundles.NAME));
    }
  }

  @AfterEach
  void stop() {
    agents.forEach(DeployAgent::close);
    nodes.forEach(TestPeer::close);
  }

  @Test
  void beforeTheCommitAllRollBackAndOnlyThenMayAnotherBegin() throws Exception {
    nanos.addAndGet(DeployRequest.LEASE.toNanos() - 1);
    RequestWriter other = new RequestWriter().number(7);
    assertTrue(
        assertThrows(IOException.class, () -> ask("a", DeployRequest.HOLD, other))
            .getMessage()
            .contains("another deploy"));
    nanos.incrementAndGet();
    nodes.forEach(node -> node.until(() -> node.versions(SampleBundles.NAME).isEmpty()));
    ask("a", DeployRequest.RENEW, request());
    assertThrows(IOException.class, () -> ask("a", DeployRequest.COMMIT, request()));
    ask("a", DeployRequest.HOLD, other);
  }

  @Test
  void afterOneCommitAllFollow() throws Exception {
    ask("a", DeployRequest.COMMIT, request());
    nanos.addAndGet(DeployRequest.LEASE.toNanos());
    nodes.get(1).until(() -> Files.exists(folder.resolve("b/releases/list")));
    assertEquals(List.of("1.0.0"), nodes.get(1).versions(SampleBundles.NAME));
    assertArrayEquals(
        Files.readAllBytes(folder.resolve("jar")),
        Files.readAllBytes(folder.resolve("b/deploy/sample.jar")));
  }

  @Test
  void damagedRequestsAreRefusedAndChangeNothing() throws Exception {
    BundleRelease absent = new BundleRelease("other", 1, "0".repeat(64));
    Map<DeployRequest, RequestWriter> sound =
        new TreeMap<>(
            Map.of(
                DeployRequest.FETCH,
                absent.write(new RequestWriter()).number(0),
                DeployRequest.TRY,
                absent.write(request()),
                DeployRequest.PART,
                request().number(1L << 40).bytes(new byte[9])));
    SplittableRandom random = new SplittableRandom(1);
    for (int round = 0; round < 300; round++) {
      for (Map.Entry<DeployRequest, RequestWriter> each : sound.entrySet()) {
        byte[] bytes = each.getValue().toArray();
        bytes[random.nextInt(bytes.length)] |= (byte) random.nextInt(256);
        byte[] cut =
            random.nextBoolean() ? bytes : Arrays.copyOf(bytes, random.nextInt(bytes.length));
        assertThrows(
            IOException.class,
            () -> new DirectEndpoint("").ask("a", each.getKey().wireName(), cut, Duration.ZERO));
      }
    }
    assertEquals(List.of("1.0.0"), nodes.get(0).versions(SampleBundles.NAME));
  }

  private static RequestWriter request() {
    return new RequestWriter().number(ROLLOUT);
  }

  private void ask(String node, DeployRequest ask, RequestWriter request)
      throws IOException, InterruptedException {
    new DirectEndpoint("").ask(node, ask.wireName(), request.toArray(), Duration.ZERO);
  }

  private final class DirectEndpoint implements Endpoint {
    private final String name;

    DirectEndpoint(String name) {
      this.name = name;
    }

    @Override
    public byte[] ask(String node, String kind, byte[] request, Duration limit)
        throws IOException, InterruptedException {
      return handlers
          .getOrDefault(
              node + kind,
              unused -> {
                throw new IOException("away");
              })
          .answer(request);
    }

    @Override
    public void serve(String kind, Handler handler) {
      handlers.put(name + kind, handler);
    }

    @Override
    public Map<Drop, Long> dropped() {
      return Map.of();
    }

    @Override
    public void send(String to, byte[] message) {}

    @Override
    public void listen(Consumer<byte[]> receiver) {}

    @Override
    public void close() {}
  }
}
