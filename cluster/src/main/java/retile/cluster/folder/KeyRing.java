package retile.cluster.folder;

import java.util.ArrayList;
import java.util.HashMap;
import java.util.HexFormat;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.NavigableMap;
import java.util.Objects;
import java.util.Optional;
import java.util.TreeMap;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import javax.crypto.SecretKey;
import org.jspecify.annotations.Nullable;
import retile.api.net.TrafficKeys;
import retile.file.InputException;

/**
 * What {@code cluster.key} holds: one key, or several during a rotation. Immutable.
 *
 * <p>Keys are ordered by rank. A rotation adds a higher key, then sends with it, and then drops the
 * lower ones. Each step is a {@link #merge}, which only moves forward and gives the same result in
 * any order. So steps can be repeated, and rotations that overlap all end at the highest key.
 */
public final class KeyRing {
  private static final String VERSION = "version: 2";
  private static final Pattern ORIGIN = Pattern.compile("origin: (\\p{XDigit}{16})");
  private static final Pattern KEY = Pattern.compile("(send|accept): (\\d{1,9}) (\\p{XDigit}{64})");

  private final String origin;
  private final NavigableMap<Long, ClusterKey> keys;
  private final long sending;

  private KeyRing(String origin, Map<Long, ClusterKey> keys, long sending) {
    this.origin = origin;
    this.keys = new TreeMap<>(keys);
    this.sending = sending;
  }

  /** Returns the ring that a generation begins with. */
  static KeyRing of(ClusterKey first) {
    long rank = rankOf(0, first);
    return new KeyRing(first.check(), Map.of(rank, first), rank);
  }

  /** Reads {@link #toText}, or throws an {@link InputException} that quotes nothing of it. */
  public static KeyRing parse(String name, String text) {
    if (text.strip().matches("\\p{XDigit}{64}")) {
      return of(ClusterKey.parse(text.strip()));
    }
    List<String> lines =
        text.lines()
            .map(String::strip)
            .filter(line -> !line.isEmpty() && !line.startsWith("#"))
            .toList();
    InputException damaged =
        new InputException(name + ": this is not a key; copy it from the cluster's folder");
    if (lines.size() < 3 || !lines.get(0).equals(VERSION)) {
      boolean later =
          !lines.isEmpty()
              && lines.get(0).matches("version: \\d+")
              && !lines.get(0).equals(VERSION);
      throw later
          ? new InputException(name + ": this release reads only versions 1 and 2 of this file")
          : damaged;
    }
    Matcher origin = ORIGIN.matcher(lines.get(1));
    Map<Long, ClusterKey> keys = new HashMap<>();
    List<Long> sending = new ArrayList<>();
    for (String line : lines.subList(2, lines.size())) {
      Matcher entry = KEY.matcher(line);
      if (!entry.matches()) {
        throw damaged;
      }
      ClusterKey key = ClusterKey.parse(entry.group(3));
      long rank = rankOf(Long.parseLong(entry.group(2)), key);
      keys.put(rank, key);
      if (entry.group(1).equals("send")) {
        sending.add(rank);
      }
    }
    if (!origin.matches() || sending.size() != 1) {
      throw damaged;
    }
    return new KeyRing(origin.group(1).toLowerCase(Locale.ROOT), keys, sending.get(0));
  }

  /**
   * Returns the file's text. Until the first rotation that is version 1: the key's digits alone.
   */
  public String toText() {
    if (highest() >> Integer.SIZE == 0) {
      return sendingKey().digits() + "\n";
    }
    StringBuilder text =
        new StringBuilder(
            "# Written by retile rotate-key. Do not edit.\n"
                + VERSION
                + "\norigin: "
                + origin
                + "\n");
    keys.forEach(
        (rank, key) ->
            text.append(rank == sending ? "send: " : "accept: ")
                .append(rank >> Integer.SIZE)
                .append(' ')
                .append(key.digits())
                .append('\n'));
    return text.toString();
  }

  /** Returns the rank of the newest key. */
  public long highest() {
    return keys.lastKey();
  }

  /** Returns whether there is more than one key, so that a rotation has not ended. */
  public boolean isRotating() {
    return keys.size() > 1;
  }

  /** Returns whether another ring is of the same cluster and generation. */
  public boolean isRelatedTo(KeyRing other) {
    return origin.equals(other.origin);
  }

  /** The first step: also accepts a new random key, which ranks above all here and above a rank. */
  public KeyRing withNewKey(long above) {
    ClusterKey key = ClusterKey.random();
    Map<Long, ClusterKey> more = new HashMap<>(keys);
    more.put(rankOf((Math.max(above, highest()) >> Integer.SIZE) + 1, key), key);
    return new KeyRing(origin, more, sending);
  }

  /** The second step: sends with the newest key. */
  public KeyRing sendingNewest() {
    return new KeyRing(origin, keys, highest());
  }

  /** The last step: accepts only the newest key. */
  public KeyRing onlyNewest() {
    return new KeyRing(origin, keys.tailMap(highest()), highest());
  }

  /** Returns the ring that has made every step which either of two related rings has made. */
  public KeyRing merge(KeyRing other) {
    if (!isRelatedTo(other)) {
      throw new IllegalArgumentException("the keys are of another cluster or generation");
    }
    NavigableMap<Long, ClusterKey> all = new TreeMap<>(other.keys);
    all.putAll(keys);
    return new KeyRing(
        origin,
        all.tailMap(Math.max(keys.firstKey(), other.keys.firstKey())),
        Math.max(sending, other.sending));
  }

  /** Returns the keys for an endpoint. */
  public TrafficKeys forTraffic() {
    Map<Long, SecretKey> accepted = new HashMap<>();
    keys.forEach((rank, key) -> accepted.put(rank, key.forTraffic()));
    return new TrafficKeys(HexFormat.fromHexDigits(origin, 0, 8), accepted, sending);
  }

  ClusterKey sendingKey() {
    return Objects.requireNonNull(keys.get(sending));
  }

  /**
   * Returns this ring if it is a generation's, or that generation's first if it follows from any
   * key here.
   */
  Optional<KeyRing> inGeneration(GenerationFile generation) {
    return Stream.concat(
            Stream.of(this), keys.values().stream().map(key -> of(key.next(generation.id()))))
        .filter(ring -> ring.origin.equals(generation.keyCheck()))
        .findFirst();
  }

  /** The count of rotations comes first. The key's check orders two that were begun at once. */
  private static long rankOf(long rotations, ClusterKey key) {
    return (rotations << Integer.SIZE) | HexFormat.fromHexDigitsToLong(key.check(), 8, 16);
  }

  @Override
  public boolean equals(@Nullable Object other) {
    return other instanceof KeyRing ring
        && isRelatedTo(ring)
        && sending == ring.sending
        && keys.keySet().equals(ring.keys.keySet());
  }

  @Override
  public int hashCode() {
    return Objects.hash(origin, sending, keys.keySet());
  }
}
