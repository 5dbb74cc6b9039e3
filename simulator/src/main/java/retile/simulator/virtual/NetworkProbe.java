package retile.simulator.virtual;

/** Sees each message on the virtual network. It must change nothing. */
public interface NetworkProbe {
  /** Sees nothing. */
  NetworkProbe NONE = (from, to, bytes, copies) -> () -> {};

  /**
   * Takes a message as it is sent, and returns what to run as each copy of it arrives.
   *
   * @param copies 0 if the network loses the message, and 2 if it doubles it
   */
  Runnable onSend(String from, String to, byte[] bytes, int copies);
}
