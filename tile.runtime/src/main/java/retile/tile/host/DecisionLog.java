package retile.tile.host;

/** Where a tile says what it decides, and why. It is called on the tile's protocol thread. */
public interface DecisionLog {
  /** Logs nothing. A tile that is given this log builds no text. */
  DecisionLog NONE = (topic, text) -> {};

  /** The part of the protocol that decides, in the order from heartbeat to started node. */
  enum Topic {
    DETECT,
    BLAME,
    VIEW,
    SOLVE,
    OFFER,
    BALLOT,
    VOTE,
    ACCEPT,
    COMMIT,
    NODE
  }

  /** Takes one decision with its reason. The text may hold users' names as they were written. */
  void write(Topic topic, String text);
}
