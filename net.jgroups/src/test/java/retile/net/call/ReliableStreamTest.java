package retile.net.call;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertFalse;
import static org.junit.jupiter.api.Assertions.assertTrue;

import java.nio.ByteBuffer;
import java.util.Comparator;
import java.util.PriorityQueue;
import java.util.Queue;
import java.util.SplittableRandom;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** Two streams and a link between them, in virtual time. */
class ReliableStreamTest {
  private static final int COUNT = 1_000;
  private static final int PAYLOAD_BYTES = 1_140;

  private record InTransit(double millis, Segment segment) {}

  private final SplittableRandom random = new SplittableRandom(1);
  private final Queue<InTransit> link =
      new PriorityQueue<>(Comparator.comparingDouble(InTransit::millis));
  private final ReliableStream sender = stream(true);
  private final ReliableStream receiver = stream(false);
  private final double[] busyUntil = new double[2];
  private long now;
  private double bitsPerMilli;
  private int delayMillis;
  private int jitterMillis;
  private double loss;
  private double longestQueueMillis;
  private int dataSent;

  private ReliableStream stream(boolean caller) {
    return new ReliableStream(
        (type, seqno, stamp, payload) -> {
          int way = caller ? 0 : 1;
          longestQueueMillis = Math.max(longestQueueMillis, busyUntil[way] - now);
          busyUntil[way] =
              Math.max(busyUntil[way], now) + 8 * (130 + payload.length) / bitsPerMilli;
          dataSent += type == Segment.SegmentType.DATA ? 1 : 0;
          if (random.nextDouble() >= loss) {
            link.add(
                new InTransit(
                    busyUntil[way] + delayMillis + jitterMillis * random.nextDouble(),
                    new Segment(type, caller, 1, seqno, stamp, payload)));
          }
        },
        new SendWindow(),
        () -> now);
  }

  private void transfer() {
    int sent = 0;
    for (int arrived = 0; arrived < COUNT; now++) {
      assertTrue(now < 300_000, "the transfer has stopped");
      boolean news = false;
      while (!link.isEmpty() && link.element().millis() <= now) {
        Segment segment = link.remove().segment();
        news |= segment.fromCaller();
        (segment.fromCaller() ? receiver : sender).receive(segment);
      }
      while (!receiver.delivered().isEmpty()) {
        assertEquals(arrived++, ByteBuffer.wrap(receiver.delivered().remove()).getInt());
      }
      while (sent < COUNT && sender.hasRoom()) {
        sender.send(ByteBuffer.allocate(PAYLOAD_BYTES).putInt(sent++).array());
      }
      sender.flush();
      if (news) {
        receiver.flush();
      }
    }
  }

  @ParameterizedTest
  @CsvSource({
    "250, 0, 0",
    "1000, 0, 0",
    "1000, 20, 0",
    "1000, 0, 0.05",
    "10000, 1, 0",
    "10000, 10, 0"
  })
  void aSlowLinkIsUsedButAHeartbeatWaitsForFewDatagrams(int kilobits, int delay, double lost) {
    bitsPerMilli = kilobits;
    delayMillis = delay;
    loss = lost;
    transfer();
    double datagramMillis = 8 * (130 + PAYLOAD_BYTES) / bitsPerMilli;

    assertTrue(longestQueueMillis <= 10 + 3 * datagramMillis, longestQueueMillis + " ms of queue");
    assertTrue(COUNT * datagramMillis / now > 0.7, now + " ms");
  }

  @ParameterizedTest
  @CsvSource({"0.05, 0", "0.3, 0", "0.05, 10"})
  void allArrivesOnceAndInOrderWithFewRepeats(double lost, int jitter) {
    bitsPerMilli = 1_000_000;
    loss = lost;
    jitterMillis = jitter;
    transfer();

    assertTrue(dataSent < COUNT * (1.3 + 3 * lost), dataSent + " sent");
  }

  @Test
  void randomSegmentsThrowNothingAndFillNoTable() {
    bitsPerMilli = 1;
    loss = 1;
    int[] far = {Integer.MIN_VALUE, -1, 1 << 20, Integer.MAX_VALUE};
    for (int round = 0; round < 20_000; round++, now++) {
      byte[] payload = new byte[random.nextInt(12)];
      random.nextBytes(payload);
      int seqno = random.nextInt(8) == 0 ? far[random.nextInt(far.length)] : random.nextInt(200);
      sender.receive(
          new Segment(
              Segment.SegmentType.values()[random.nextInt(5)],
              false,
              1,
              seqno,
              random.nextInt(),
              payload));
      if (sender.hasRoom()) {
        sender.send(new byte[1]);
      }
      assertTrue(sender.flush() > 0);
      assertTrue(
          sender.delivered().size()
                  + sender.getXmitTableUndeliveredMessages()
                  + sender.getXmitTableMissingMessages()
              <= 2 * SendWindow.LARGEST);
    }
    assertFalse(sender.delivered().isEmpty());
  }
}
