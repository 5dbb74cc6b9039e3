package retile.tile.plan;

import java.util.Arrays;
import java.util.BitSet;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import retile.api.model.Configuration;
import retile.api.model.Link;
import retile.api.model.Platform;

/**
 * A configuration by positions. A peer's position is its place in the roster, and a link has a
 * number. Both mean the same under every revision. Immutable.
 */
public final class ConfigurationIndex {
  private static final int[] NONE = new int[0];

  private final Configuration configuration;
  private final ProtocolIntervals intervals;
  private final Map<String, Integer> positions = new HashMap<>();
  private final BitSet devices = new BitSet();
  private final BitSet tiles = new BitSet();
  private final Map<Integer, Link> linksByNumber = new HashMap<>();
  private final List<Integer> links;

  /**
   * The links of revision 0 are numbered in order, as stored plans have them. Any other's number
   * follows from its ends.
   */
  private final Map<Link, Integer> firstNumbers;

  private final int[] firstEnds;

  /**
   * Indexes a configuration. {@code earlier} is any other of its generation, or null for revision
   * 0.
   */
  ConfigurationIndex(Configuration configuration, @Nullable ConfigurationIndex earlier) {
    this.configuration = configuration;
    intervals = ProtocolIntervals.of(configuration.timing());
    for (Configuration.RosterEntry entry : configuration.roster()) {
      devices.set(positions.size(), entry.device());
      positions.put(entry.name(), positions.size());
    }
    Platform platform = configuration.platform();
    platform.tiles().forEach(tile -> tiles.set(position(tile)));
    if (earlier == null) {
      firstNumbers = new HashMap<>();
      platform.links().forEach(link -> firstNumbers.put(link, firstNumbers.size()));
      firstEnds =
          platform.links().stream()
              .flatMap(link -> Stream.of(link.a(), link.b()))
              .mapToInt(this::position)
              .toArray();
    } else {
      firstNumbers = earlier.firstNumbers;
      firstEnds = earlier.firstEnds;
    }
    platform.links().forEach(link -> linksByNumber.put(numberOf(link), link));
    links = linksByNumber.keySet().stream().sorted().toList();
  }

  /** Indexes another configuration of this generation. */
  public ConfigurationIndex revised(Configuration other) {
    return new ConfigurationIndex(other, this);
  }

  public Configuration configuration() {
    return configuration;
  }

  public long revision() {
    return configuration.revision();
  }

  public ProtocolIntervals intervals() {
    return intervals;
  }

  /** Returns whether another configuration is the next revision, and keeps every position. */
  public boolean isFollowedBy(Configuration next) {
    return next.revision() == revision() + 1 && isExtendedBy(next);
  }

  /** Returns whether another configuration keeps every position. */
  public boolean isExtendedBy(Configuration later) {
    return later.roster().size() >= size()
        && IntStream.range(0, size())
            .allMatch(
                peer ->
                    later.roster().get(peer).name().equals(name(peer))
                        && later.roster().get(peer).device() == isDevice(peer));
  }

  int size() {
    return configuration.roster().size();
  }

  String name(int peer) {
    return configuration.roster().get(peer).name();
  }

  int position(String name) {
    return positions.getOrDefault(name, -1);
  }

  boolean isTile(int peer) {
    return peer >= 0 && tiles.get(peer);
  }

  boolean isDevice(int peer) {
    return peer >= 0 && devices.get(peer);
  }

  /** Returns the platform's tiles in a new set. */
  BitSet tiles() {
    return (BitSet) tiles.clone();
  }

  /** Returns the platform's tiles and the removed ones in a new set. */
  BitSet tilesEver() {
    BitSet all = (BitSet) devices.clone();
    all.flip(0, size());
    return all;
  }

  int[] neighbours(int peer) {
    if (!isTile(peer)) {
      return NONE;
    }
    Platform platform = configuration.platform();
    int[] neighbours = platform.neighbours(platform.position(name(peer)));
    if (revision() > 0) {
      Arrays.setAll(neighbours, each -> position(platform.tiles().get(neighbours[each])));
    }
    return neighbours;
  }

  List<Integer> links() {
    return links;
  }

  @Nullable Link link(int number) {
    return linksByNumber.get(number);
  }

  int end(int link, int which) {
    int pair = link - firstNumbers.size();
    if (pair < 0) {
      return firstEnds[2 * link + which];
    }
    return which == 0 ? pair % Configuration.LONGEST_ROSTER : pair / Configuration.LONGEST_ROSTER;
  }

  private int numberOf(Link link) {
    int a = position(link.a());
    int b = position(link.b());
    return firstNumbers.getOrDefault(
        link, firstNumbers.size() + Math.max(a, b) * Configuration.LONGEST_ROSTER + Math.min(a, b));
  }

  @Override
  public boolean equals(@Nullable Object other) {
    return this == other
        || (other instanceof ConfigurationIndex that && configuration.equals(that.configuration));
  }

  @Override
  public int hashCode() {
    return Long.hashCode(revision());
  }
}
