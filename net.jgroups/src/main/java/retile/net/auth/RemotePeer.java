package retile.net.auth;

/**
 * The other end of an exchange.
 *
 * @param index a node's place in the cluster, or {@link #GUEST} for an operator's command
 * @param life tells guests apart; 0 for a node
 */
public record RemotePeer(int index, long life) {
  /** The index of every peer that is not a node. */
  public static final int GUEST = 0xFFFF;

  /** Returns a node, in whichever life. */
  public static RemotePeer node(int index) {
    return new RemotePeer(index, 0);
  }

  static RemotePeer of(int index, long life) {
    return index == GUEST ? new RemotePeer(index, life) : node(index);
  }

  public boolean isGuest() {
    return index == GUEST;
  }
}
