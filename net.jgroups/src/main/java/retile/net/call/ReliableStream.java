package retile.net.call;

import java.util.ArrayDeque;
import java.util.BitSet;
import java.util.IdentityHashMap;
import java.util.Queue;
import org.jgroups.Address;
import org.jgroups.BytesMessage;
import org.jgroups.Message;
import org.jgroups.protocols.UNICAST3;
import org.jgroups.protocols.UnicastHeader3;
import org.jgroups.stack.Protocol;
import org.jgroups.util.AsciiString;
import org.jgroups.util.MessageBatch;
import org.jgroups.util.SeqnoList;
import org.jgroups.util.Table;
import org.jgroups.util.UUID;
import org.jspecify.annotations.Nullable;
import retile.api.host.Clock;
import retile.net.call.Segment.SegmentType;

/**
 * JGroups' reliable unicast between the two ends of one call. It has no thread and no timer, so an
 * idle process pays nothing, and nothing of it outlives the call. One thread at a time.
 */
final class ReliableStream extends UNICAST3 {
  static final long LONGEST_WAIT_MILLIS = 400;

  private static final Address PEER = new UUID(0, 1);
  private static final AsciiString NAME = new AsciiString("call");
  private static final short CONNECTION = 0;

  /** Takes a segment's fields. */
  interface SegmentSink {
    void send(SegmentType type, int seqno, int stamp, byte[] payload);
  }

  private final Clock clock;
  private final SegmentSink out;
  private final SendWindow window;
  private final Queue<byte[]> delivered = new ArrayDeque<>();
  private final IdentityHashMap<Message, Long> resentAt = new IdentityHashMap<>();
  private final Table<Message> sent;
  private final Table<Message> received;
  private int peerStamp;
  private long activeAt;
  private int probes;

  ReliableStream(SegmentSink out, SendWindow window, Clock clock) {
    this.window = window;
    this.out = out;
    this.clock = clock;
    id = 1;
    local_addr = new UUID(0, 0);
    xmit_table_num_rows = 4;
    xmit_table_msgs_per_row = SendWindow.LARGEST;
    conn_expiry_timeout = 0;
    conn_close_timeout = 0;
    log_not_found_msgs = false;
    running = true;
    down_prot =
        new Protocol() {
          @Override
          public @Nullable Object down(Message message) {
            transmit(message);
            return null;
          }
        };
    getSenderEntry(PEER);
    sent = getSendWindow(PEER);
    received = createTable(1);
    recv_table.put(PEER, new ReceiverEntry(received, CONNECTION, local_addr));
  }

  /** Until the first message has arrived, the peer could not tell others from an old call's. */
  boolean hasRoom() {
    return sent.size() < (sent.getLow() == 0 ? 1 : window.size());
  }

  boolean isAcknowledged() {
    return sent.isEmpty();
  }

  void send(byte[] payload) {
    down(new BytesMessage(PEER, payload));
  }

  /** Sends nothing again that has been sent so far. */
  void forgetSent() {
    sent.purge(sent.getHighestReceived(), true);
  }

  /** Returns what has arrived in order, and has not been taken. */
  Queue<byte[]> delivered() {
    return delivered;
  }

  /**
   * Takes a segment. Numbers outside the window are ignored, since the tables would grow to them.
   */
  void receive(Segment segment) {
    long seqno = segment.seqno();
    if (segment.type() == SegmentType.DATA
        && seqno <= received.getHighestDelivered() + 2 * SendWindow.LARGEST - delivered.size()) {
      peerStamp = segment.stamp();
      handleDataReceived(
          PEER, seqno, CONNECTION, false, new BytesMessage(local_addr, segment.payload()));
    } else if (segment.type() == SegmentType.ACK) {
      int before = sent.size();
      handleAckReceived(PEER, seqno, CONNECTION, timestamper.incrementAndGet());
      window.acknowledged(
          before - sent.size(), Math.max(0, (int) clock.millis() - segment.stamp()));
      probes = 0;
    } else if (segment.type() == SegmentType.MISSING) {
      SeqnoList missing = new SeqnoList(SendWindow.LARGEST, seqno);
      BitSet.valueOf(segment.payload()).get(0, SendWindow.LARGEST).stream()
          .forEach(bit -> missing.add(seqno + bit));
      handleXmitRequest(PEER, missing);
    }
  }

  /** Acknowledges and asks for what is missing. Returns the milliseconds until it is due again. */
  long flush() {
    // Otherwise a gap is reported only by the second call that sees it.
    xmit_task_map.put(PEER, received.getHighestReceived());
    triggerXmit();
    return isAcknowledged() ? LONGEST_WAIT_MILLIS : Math.max(1, probeAt() - clock.millis());
  }

  private long probeAt() {
    return activeAt
        + Math.max(
            window.roundTripMillis(),
            Math.min(
                LONGEST_WAIT_MILLIS, (2 * window.roundTripMillis() + 2) << Math.min(probes, 8)));
  }

  /** Repeats the last message, if the silence is longer than the link explains. */
  @Override
  protected void retransmit(Message message) {
    if (clock.millis() >= probeAt()) {
      probes++;
      transmit(message);
    }
  }

  /** Repeats a missing message once in a round trip, however often the peer asks. */
  @Override
  protected void resend(Message message) {
    long now = clock.millis();
    resentAt.values().removeIf(then -> now - then > window.roundTripMillis());
    if (resentAt.putIfAbsent(message, now) == null) {
      window.lost();
      transmit(message);
    }
  }

  private void transmit(Message message) {
    UnicastHeader3 header = message.getHeader(id);
    if (header.type() == UnicastHeader3.DATA) {
      activeAt = clock.millis();
      out.send(SegmentType.DATA, (int) header.seqno(), (int) activeAt, message.getArray());
    } else if (header.type() == UnicastHeader3.ACK) {
      out.send(SegmentType.ACK, (int) header.seqno(), peerStamp, new byte[0]);
    } else if (message.getObject() instanceof SeqnoList missing) {
      BitSet bits = new BitSet();
      missing.forEach(seqno -> bits.set((int) (seqno - missing.getFirst())));
      out.send(SegmentType.MISSING, (int) missing.getFirst(), 0, bits.toByteArray());
    }
  }

  @Override
  protected void removeAndDeliver(
      Table<Message> table, Address sender, AsciiString name, int size) {
    super.removeAndDeliver(table, sender, NAME, size);
  }

  @Override
  protected void deliverBatch(MessageBatch batch) {
    batch.forEach(message -> delivered.add(message.getArray()));
  }

  @Override
  protected long getTimestamp() {
    return 0;
  }
}
