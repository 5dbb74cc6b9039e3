package retile.net.call;

import static org.awaitility.Awaitility.await;
import static org.junit.jupiter.api.Assertions.assertArrayEquals;
import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertThrows;
import static org.junit.jupiter.api.Assertions.assertTrue;

import java.io.IOException;
import java.nio.ByteBuffer;
import java.time.Duration;
import java.util.Arrays;
import java.util.Queue;
import java.util.SplittableRandom;
import java.util.concurrent.ConcurrentLinkedQueue;
import java.util.concurrent.CountDownLatch;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.function.IntSupplier;
import java.util.stream.IntStream;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;
import retile.api.host.Clock;
import retile.api.net.Refusal;
import retile.net.auth.RemotePeer;

class CallsTest {
  private static final RemotePeer CALLER = RemotePeer.process(0);
  private static final RemotePeer SERVER = RemotePeer.process(1);
  private static final Duration LIMIT = Duration.ofSeconds(60);
  private static final Clock CLOCK = () -> TimeUnit.NANOSECONDS.toMillis(System.nanoTime());

  private final SplittableRandom random = new SplittableRandom(1);
  private final AtomicInteger handled = new AtomicInteger();
  private final Queue<byte[]> asked = new ConcurrentLinkedQueue<>();

  /** How many copies of the next message arrive. */
  private volatile IntSupplier copies = () -> 1;

  private volatile Calls server = newServer();
  private final Calls caller =
      new Calls(
          (to, bytes) -> {
            asked.add(bytes);
            IntStream.range(0, copies.getAsInt()).forEach(copy -> server.receive(CALLER, bytes));
          },
          CLOCK);

  private Calls newServer() {
    Calls calls =
        new Calls(
            (to, bytes) ->
                IntStream.range(0, copies.getAsInt())
                    .forEach(copy -> caller.receive(SERVER, bytes)),
            CLOCK);
    calls.serve(
        "echo",
        request -> {
          handled.incrementAndGet();
          return request;
        });
    return calls;
  }

  @AfterEach
  void close() {
    server.close();
    caller.close();
  }

  @Test
  void aRequestIsHandledOnceThoughMessagesAreLostDoubledAndLate() throws Exception {
    AtomicInteger count = new AtomicInteger();
    copies = () -> count.incrementAndGet() % 7 == 0 ? 0 : count.get() % 3 == 0 ? 2 : 1;
    byte[] request = new byte[60_000];
    random.nextBytes(request);
    assertArrayEquals(request, caller.ask(SERVER, "echo", request, LIMIT));
    asked.forEach(late -> server.receive(CALLER, late));
    assertArrayEquals(new byte[0], caller.ask(SERVER, "echo", new byte[0], LIMIT));
    assertEquals(2, handled.get());
  }

  @Test
  void aFailureOrAnUnknownKindIsARefusal() {
    server.serve(
        "fail",
        request -> {
          throw new IllegalStateException("not today");
        });
    assertEquals("not today", failure(Refusal.class, "fail", LIMIT));
    assertEquals("it takes no \"other\" requests", failure(Refusal.class, "other", LIMIT));
  }

  @Test
  void theCallerLearnsOfARestartAndTheRequestIsNotHandledAgain() {
    server.serve(
        "echo",
        request -> {
          server = newServer();
          new CountDownLatch(1).await();
          return request;
        });
    Calls old = server;
    assertEquals("restarted before it replied", failure(IOException.class, "echo", LIMIT));
    assertEquals(0, handled.get());
    old.close();
  }

  @Test
  void silenceAndSlownessAreToldApart() {
    server.serve(
        "hang",
        request -> {
          new CountDownLatch(1).await();
          return request;
        });
    assertEquals(
        "did not reply in time", failure(IOException.class, "hang", Duration.ofSeconds(1)));
    copies = () -> 0;
    assertEquals("does not answer", failure(IOException.class, "echo", Duration.ofMillis(50)));
  }

  @Test
  void randomPartsBreakNothing() throws Exception {
    int[] sizes = {-1, 0, 0, 1, 2, 5, 9, Integer.MAX_VALUE};
    int malformed = 0;
    for (int round = 0; round < 20_000; round++) {
      byte[] chunk = new byte[random.nextInt(6)];
      random.nextBytes(chunk);
      CallMessage.CallStep step =
          CallMessage.CallStep.values()[random.nextInt(CallMessage.CallStep.values().length)];
      byte[] bytes =
          new CallMessage(
                  step,
                  round / 8,
                  sizes[random.nextInt(8)],
                  sizes[random.nextInt(8)],
                  ByteBuffer.wrap(chunk))
              .encode();
      malformed +=
          server.receive(CALLER, Arrays.copyOf(bytes, bytes.length - random.nextInt(2))) ? 0 : 1;
    }
    assertTrue(malformed > 0 && malformed < 20_000);
    await()
        .ignoreExceptions()
        .until(() -> caller.ask(SERVER, "echo", new byte[] {1}, LIMIT)[0] == 1);
  }

  private String failure(Class<? extends IOException> type, String kind, Duration limit) {
    return assertThrows(type, () -> caller.ask(SERVER, kind, new byte[0], limit)).getMessage();
  }
}
