package retile.api.net;

/** Why an endpoint dropped traffic. Later versions may add causes. */
public enum Drop {
  /** It was not made with the cluster's key, or was changed on the way. */
  WRONG_KEY,
  /** It had arrived before, or was meant for an earlier run of this endpoint. */
  REPLAYED,
  /** It was larger than any that a peer sends. */
  OVERSIZED,
  /** It was not in the format, or was meant for another node. */
  MALFORMED,
  /** It had the key, but came from a peer with another system file. */
  OTHER_SYSTEM,
  /** It came from one of several live processes that use the same name. */
  DUPLICATE_NAME,
  /** This machine's firewall or routing table refused to send it. */
  SEND_REFUSED,
  /** It came from a peer that has no wire version in common with this endpoint. */
  OTHER_VERSION
}
