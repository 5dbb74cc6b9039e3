package retile.tile.net;

import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/** One entry for each peer, made when it is first needed. */
final class PeerTable<T> {
  private final Supplier<T> blank;
  private final List<@Nullable T> entries = new ArrayList<>();

  PeerTable(Supplier<T> blank) {
    this.blank = blank;
  }

  /** Returns a peer's entry, if it has one yet. */
  @Nullable T find(int peer) {
    return peer < entries.size() ? entries.get(peer) : null;
  }

  T get(int peer) {
    T entry = find(peer);
    if (entry == null) {
      entry = blank.get();
      entries.addAll(Collections.nCopies(Math.max(0, peer + 1 - entries.size()), null));
      entries.set(peer, entry);
    }
    return entry;
  }
}
