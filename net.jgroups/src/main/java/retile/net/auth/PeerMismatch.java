package retile.net.auth;

import retile.api.net.PeerContact;

/**
 * Why a peer of this cluster cannot be understood.
 *
 * @param kind for a program
 * @param advice for a person: what follows the peer's name in a sentence, with the remedy
 */
public record PeerMismatch(PeerContact.Mismatch kind, String advice) {
  static final PeerMismatch OLDER_KEY =
      new PeerMismatch(
          PeerContact.Mismatch.OLDER_KEY,
          "has an outdated key, since it missed a rotation; copy cluster.key from an updated folder into its folder, which needs no restart");

  static final PeerMismatch NEWER_KEY =
      new PeerMismatch(
          PeerContact.Mismatch.NEWER_KEY,
          "has a newer key, so the key in this folder is outdated; copy cluster.key from an updated folder into this one, which needs no restart");

  static final PeerMismatch NOT_ENCRYPTED =
      new PeerMismatch(
          PeerContact.Mismatch.NO_COMMON_VERSION,
          "runs an older release that does not encrypt (wire version 1), and cannot talk to this one; for this upgrade, stop all processes and start them together on the new release");

  static PeerMismatch ofVersions(WireVersions own, WireVersions theirs) {
    return new PeerMismatch(
        PeerContact.Mismatch.NO_COMMON_VERSION,
        "speaks "
            + theirs.describe()
            + ", but this release speaks "
            + own.describe()
            + "; upgrade "
            + (theirs.highest() < own.lowest() ? "it" : "this machine"));
  }
}
