package retile.net.auth;

/**
 * The other end of an exchange.
 *
 * @param index a process's place in the cluster, or {@link #CLIENT} for an operator's command
 * @param bootId tells clients apart; 0 for a process
 */
public record RemotePeer(int index, long bootId) {
  /** The index of every peer that is not a process. */
  public static final int CLIENT = 0xFFFF;

  /** Returns a process, whatever its boot ID. */
  public static RemotePeer process(int index) {
    return new RemotePeer(index, 0);
  }

  static RemotePeer of(int index, long bootId) {
    return index == CLIENT ? new RemotePeer(index, bootId) : process(index);
  }

  public boolean isClient() {
    return index == CLIENT;
  }
}
