package retile.cluster.key;

import java.io.IOException;
import java.util.HashMap;
import java.util.Map;
import retile.cluster.request.RequestReader;
import retile.cluster.request.RequestWriter;

/**
 * What a process tells a rotation. None of it is secret.
 *
 * @param highest the rank of its newest key
 * @param rotating whether it accepts more than one key
 * @param silenceMillis for each process that it works with, the time since it last heard that one
 */
record KeyState(long highest, boolean rotating, Map<String, Long> silenceMillis) {
  /** The kind of the empty request that asks for it. */
  static final String KIND = "key-state";

  static KeyState decode(byte[] bytes) throws IOException {
    return RequestReader.read(
        bytes,
        in -> {
          long highest = in.number();
          boolean rotating = in.flag();
          Map<String, Long> silences = new HashMap<>();
          in.list(() -> Map.entry(in.text(), in.number()))
              .forEach(each -> silences.put(each.getKey(), each.getValue()));
          return new KeyState(highest, rotating, silences);
        });
  }

  byte[] encode() {
    RequestWriter out = new RequestWriter().number(highest).flag(rotating);
    return out.list(
            silenceMillis.entrySet(), each -> out.text(each.getKey()).number(each.getValue()))
        .toArray();
  }
}
