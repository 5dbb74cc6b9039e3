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
import java.util.concurrent.Callable;
import java.util.concurrent.ConcurrentLinkedQueue;
import java.util.concurrent.CountDownLatch;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.concurrent.atomic.AtomicLong;
import java.util.function.IntSupplier;
import java.util.stream.IntStream;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;
import retile.api.host.Clock;
import retile.api.net.Endpoint;
import retile.api.net.Refusal;
import retile.net.auth.RemotePeer;

class CallsTest {
  private static final RemotePeer CALLER = RemotePeer.process(0);
  private static final RemotePeer SERVER = RemotePeer.process(1);
  private static final Duration LIMIT = Duration.ofSeconds(60);

  private final AtomicLong skippedMillis = new AtomicLong();
  private final Clock clock =
      () -> TimeUnit.NANOSECONDS.toMillis(System.nanoTime()) + skippedMillis.get();
  private final ExecutorService askers = Executors.newCachedThreadPool();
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
          clock);

  private Calls newServer() {
    Calls calls =
        new Calls(
            (to, bytes) ->
                IntStream.range(0, copies.getAsInt())
                    .forEach(copy -> caller.receive(SERVER, bytes)),
            clock);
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
    askers.shutdownNow();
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
  void silenceAndSlownessAreToldApart() throws Exception {
    caller.ask(SERVER, "echo", new byte[0], LIMIT);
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
  void aProcessThatFallsSilentIsGivenUpLongBeforeTheLimit() {
    server.serve(
        "die",
        request -> {
          copies = () -> 0;
          skippedMillis.addAndGet(5_000);
          return request;
        });
    assertEquals("does not answer", failure(IOException.class, "die", LIMIT));
  }

  @Test
  void closingFailsTheCallsThatWaitAndLaterOnes() {
    server.serve(
        "close",
        request -> {
          caller.close();
          new CountDownLatch(1).await();
          return request;
        });
    assertEquals(
        "cannot be asked: the endpoint is closed", failure(IOException.class, "close", LIMIT));
    assertEquals(
        "cannot be asked: the endpoint is closed", failure(IOException.class, "echo", LIMIT));
  }

  @Test
  void oneRequestMoreThanThereAreHandlersIsRefused() throws Exception {
    CountDownLatch running = new CountDownLatch(32);
    server.serve(
        "hang",
        request -> {
          running.countDown();
          new CountDownLatch(1).await();
          return request;
        });
    IntStream.range(0, 32)
        .forEach(call -> askers.execute(() -> failure(IOException.class, "hang", LIMIT)));
    running.await();
    assertEquals("it is busy with other requests", failure(Refusal.class, "echo", LIMIT));
    caller.close();
    askers.shutdown();
    assertTrue(askers.awaitTermination(LIMIT.toSeconds(), TimeUnit.SECONDS));
  }

  @Test
  void aSecondLargeRequestIsRefusedEarlyUntilTheFirstOnesCallerIsForgotten() throws Exception {
    byte[] head = ByteBuffer.allocate(5).putInt(Endpoint.REQUEST_LIMIT).array();

    server.serve("size", request -> new byte[] {(byte) (request.length >> 20)});
    Callable<Integer> ask =
        () -> {
          asked.clear();
          return (int) caller.ask(SERVER, "size", new byte[3 << 20], LIMIT)[0];
        };
    await()
        .atMost(LIMIT)
        .pollInterval(Duration.ofMillis(5))
        .untilAsserted(
            () -> {
              server.receive(
                  CALLER,
                  new Segment(Segment.SegmentType.DATA, true, random.nextLong(), 1, 0, head)
                      .encode());
              assertEquals(
                  "it is busy with other large requests",
                  assertThrows(Refusal.class, ask::call).getMessage());
            });
    assertTrue(asked.size() < 200);
    skippedMillis.addAndGet(5_000);
    await().atMost(LIMIT).ignoreExceptionsInstanceOf(Refusal.class).until(() -> ask.call() == 3);
  }

  @Test
  void randomPartsBreakNothing() throws Exception {
    int[] numbers = {-1, 0, 1, 1, 1, 2, 3, 9, Integer.MAX_VALUE, Integer.MIN_VALUE};
    int malformed = 0;
    for (int round = 0; round < 20_000; round++) {
      byte[] payload = new byte[random.nextInt(12)];
      for (int at = 0; at < payload.length; at++) {
        payload[at] = (byte) (random.nextInt(4) == 0 ? random.nextInt(-1, 4) : 0);
      }
      Segment.SegmentType type = Segment.SegmentType.values()[random.nextInt(5)];
      byte[] bytes =
          new Segment(
                  type,
                  true,
                  round / 16,
                  numbers[random.nextInt(10)],
                  numbers[random.nextInt(10)],
                  payload)
              .encode();
      malformed +=
          server.receive(CALLER, Arrays.copyOf(bytes, bytes.length - random.nextInt(2))) ? 0 : 1;
    }
    assertTrue(malformed > 0 && malformed < 20_000);
    skippedMillis.addAndGet(20_000);
    await()
        .atMost(LIMIT)
        .ignoreExceptions()
        .until(() -> caller.ask(SERVER, "echo", new byte[] {1}, LIMIT)[0] == 1);
  }

  private String failure(Class<? extends IOException> type, String kind, Duration limit) {
    return assertThrows(type, () -> caller.ask(SERVER, kind, new byte[0], limit)).getMessage();
  }
}
