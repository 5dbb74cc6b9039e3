package retile.cli.operate;

import java.io.IOException;
import java.time.Duration;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import retile.api.net.PeerContact;
import retile.cluster.client.ClusterClient;
import retile.cluster.client.ClusterStatus;
import retile.cluster.key.KeyRotation;
import retile.file.Text;

/**
 * What {@code status} says of keys.
 *
 * @param outdated the processes that have missed a rotation
 * @param rotating those that accept more than one key
 */
record KeyReport(List<String> outdated, List<String> rotating) {
  static KeyReport of(ClusterClient connection, ClusterStatus survey, Duration limit)
      throws IOException, InterruptedException {
    return new KeyReport(
        connection.keys().peersWith(PeerContact.Mismatch.OLDER_KEY),
        KeyRotation.unfinishedOn(connection.endpoint(), survey.reports().keySet(), limit));
  }

  /** The table of processes has the advice for an outdated key. */
  String text() {
    return rotating.isEmpty()
        ? ""
        : "A rotation of the key has not ended, so more than one key opens "
            + Text.printable(Text.list(rotating))
            + ". Unless it is still under way, run retile rotate-key again.\n";
  }

  Map<String, Object> fields() {
    Map<String, Object> fields = new LinkedHashMap<>();
    fields.put("outdatedKey", outdated);
    fields.put("rotatingKey", rotating);
    return fields;
  }
}
