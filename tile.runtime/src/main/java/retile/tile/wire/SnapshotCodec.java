package retile.tile.wire;

import java.nio.ByteBuffer;
import java.util.Arrays;
import java.util.LinkedHashMap;
import java.util.Map;
import java.util.Optional;
import java.util.zip.CRC32C;
import retile.tile.plan.NodeId;

/**
 * The snapshots on a tile's disk as bytes: a CRC-32C of the rest, the version, the generation, then
 * each node with its snapshot.
 */
public final class SnapshotCodec {
  private static final int VERSION = 1;

  /** More than any generation reaches. */
  private static final long EPOCHS_IN_A_GENERATION = 1L << 40;

  private SnapshotCodec() {}

  /** Returns the bytes of the snapshots that a tile holds in a generation. */
  public static byte[] encode(Map<NodeId, Snapshot> snapshots, int generation) {
    WireWriter out = new WireWriter().number(VERSION).number(generation);
    out.list(
        snapshots.entrySet(),
        each -> NodeCodec.write(NodeCodec.write(out, each.getKey()), each.getValue(), true));
    byte[] body = out.toArray();
    return ByteBuffer.allocate(Integer.BYTES + body.length)
        .putInt(checksum(body))
        .put(body)
        .array();
  }

  /**
   * Returns the snapshots that some bytes hold, or nothing if they are damaged. Epochs start again
   * with each generation, so those of an earlier one are moved below zero, by every tile alike.
   *
   * @throws MalformedException if they are intact but of another version or a later generation, and
   *     so must not be overwritten
   */
  public static Optional<Map<NodeId, Snapshot>> decode(byte[] bytes, int generation)
      throws MalformedException {
    if (bytes.length <= Integer.BYTES) {
      return Optional.empty();
    }
    byte[] body = Arrays.copyOfRange(bytes, Integer.BYTES, bytes.length);
    if (ByteBuffer.wrap(bytes).getInt() != checksum(body)) {
      return Optional.empty();
    }
    WireReader in = new WireReader(body);
    long version = in.number();
    if (version != VERSION) {
      throw new MalformedException("snapshot format " + version + " is not known to this release");
    }
    long written = in.number();
    if (written > generation) {
      throw new MalformedException("they are of the later generation " + written);
    }
    long shift = (written - generation) * EPOCHS_IN_A_GENERATION;
    Map<NodeId, Snapshot> snapshots = new LinkedHashMap<>();
    in.list(() -> Map.entry(NodeCodec.node(in), NodeCodec.snapshot(in, true)))
        .forEach(each -> snapshots.put(each.getKey(), shifted(each.getValue(), shift)));
    in.end();
    return Optional.of(snapshots);
  }

  private static Snapshot shifted(Snapshot snapshot, long shift) {
    Snapshot.Version version = snapshot.version();
    Snapshot.Lineage old = version.lineage();
    long removedIn = old.removedIn() + (old.removedIn() == Snapshot.NEVER_REMOVED ? 0 : shift);
    Snapshot.Lineage lineage = new Snapshot.Lineage(old.epoch() + shift, old.sequence(), removedIn);
    return new Snapshot(
        new Snapshot.Version(lineage, version.epoch() + shift, version.sequence()),
        snapshot.bytes());
  }

  private static int checksum(byte[] body) {
    CRC32C crc = new CRC32C();
    crc.update(body);
    return (int) crc.getValue();
  }
}
