package retile.tile.wire;

import java.nio.ByteBuffer;
import java.util.Arrays;
import java.util.BitSet;
import java.util.Optional;
import java.util.zip.CRC32C;
import retile.tile.agreement.AcceptorState;
import retile.tile.plan.PeerIndex;

/** The stored state as bytes: a CRC-32C of the rest, the version, then the fields in order. */
public final class StateCodec {

  private final PeerIndex peers;
  private final PlanCodec plans;

  /** Makes the codec of one system. */
  public StateCodec(PeerIndex peers) {
    this.peers = peers;
    plans = new PlanCodec(peers);
  }

  /** Returns a state's bytes. */
  public byte[] encode(StoredState state) {
    WireWriter out = new WireWriter().number(1).number(state.incarnation()).number(state.boots());
    plans.write(out, state.committed());
    plans.write(out, state.acceptorState().promised());
    plans.writeBallotValue(out, state.acceptorState().accepted());
    plans.writeBallotValue(out, state.acceptorState().voted());
    if (state.tokenBlock() > 0) {
      out.needsVersion2().number(state.tokenBlock());
    }
    byte[] body = out.toArray();
    return ByteBuffer.allocate(Integer.BYTES + body.length)
        .putInt(checksum(body))
        .put(body)
        .array();
  }

  /**
   * Returns the state that some bytes hold, or nothing if they were torn or damaged.
   *
   * @throws MalformedException if they are intact but of another version or system, and so must not
   *     be overwritten
   */
  public Optional<StoredState> decode(byte[] bytes) throws MalformedException {
    if (bytes.length <= Integer.BYTES) {
      return Optional.empty();
    }
    byte[] body = Arrays.copyOfRange(bytes, Integer.BYTES, bytes.length);
    if (ByteBuffer.wrap(bytes).getInt() != checksum(body)) {
      return Optional.empty();
    }
    WireReader in = new WireReader(body);
    long version = in.number();
    if (version < 1 || version > WireWriter.NEWEST_VERSION) {
      throw new MalformedException("state format " + version + " is not known to this release");
    }
    StoredState state =
        new StoredState(
            in.number(),
            in.number(),
            plans.proposal(in),
            new AcceptorState<>(plans.ballot(in), plans.ballotValue(in), plans.ballotValue(in)),
            version > 1 && in.hasMore() ? in.number() : 0);
    in.end();
    BitSet tiles = peers.under(state.committed().decision().view()).tiles();
    if (!state.acceptorState().promised().allocators().stream().allMatch(tiles::get)) {
      throw new MalformedException("a ballot names a tile that this system lacks");
    }
    return Optional.of(state);
  }

  private static int checksum(byte[] body) {
    CRC32C crc = new CRC32C();
    crc.update(body);
    return (int) crc.getValue();
  }
}
