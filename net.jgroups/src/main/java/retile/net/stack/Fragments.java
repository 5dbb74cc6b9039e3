package retile.net.stack;

import java.util.LinkedHashMap;
import java.util.Map;
import org.jgroups.Address;
import org.jgroups.Message;
import org.jgroups.protocols.FRAG2;
import org.jgroups.protocols.FragHeader;
import org.jspecify.annotations.Nullable;

/**
 * JGroups' fragmentation, for a network that loses datagrams: it gives up on the oldest incomplete
 * messages, where {@link FRAG2} would keep them until their sender leaves the group.
 */
public final class Fragments extends FRAG2 {
  /** As in jg-protocol-ids.xml. */
  static final short ID = 2;

  private static final int MOST_INCOMPLETE = 32;

  private record MessageKey(Address sender, long id) {}

  /** The number of fragments of each incomplete message, oldest first. */
  private final Map<MessageKey, Integer> incomplete = new LinkedHashMap<>();

  Fragments() {
    id = ID;
    frag_size = Frames.FRAGMENT_BYTES;
  }

  @Override
  protected synchronized @Nullable Message unfragment(Message message, FragHeader header) {
    MessageKey key = new MessageKey(message.getSrc(), header.id);
    if (incomplete.computeIfAbsent(key, unused -> header.num_frags) != header.num_frags) {
      return null;
    }
    Message whole = super.unfragment(message, header);
    if (whole != null) {
      forget(key);
    } else if (incomplete.size() > MOST_INCOMPLETE) {
      forget(incomplete.keySet().iterator().next());
    }
    return whole;
  }

  private void forget(MessageKey key) {
    incomplete.remove(key);
    fragment_list.computeIfPresent(
        key.sender(),
        (sender, entries) -> {
          entries.remove(key.id());
          return entries.isEmpty() ? null : entries;
        });
  }

  /** Returns how many incomplete messages are kept. */
  int kept() {
    return fragment_list.values().stream().mapToInt(Map::size).sum();
  }
}
