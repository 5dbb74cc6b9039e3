package retile.cluster.request;

import java.io.IOException;
import java.time.Duration;
import java.util.Base64;
import java.util.List;

/**
 * What {@code demo --processes} tells a peer on its standard input, one line each time.
 *
 * @param released whether the tile may start
 * @param corrupt whether its corrupt switch is on
 * @param pause how long to freeze it from now
 * @param cutOff the peers that its messages do not reach
 */
public record DemoControlMessage(
    boolean released, boolean corrupt, Duration pause, List<String> cutOff) {
  /** Returns the line, without its end. */
  public String encode() {
    RequestWriter out =
        new RequestWriter().flag(released).flag(corrupt).number(pause.toMillis()).texts(cutOff);
    return Base64.getEncoder().encodeToString(out.toArray());
  }

  /** Reads a line. */
  public static DemoControlMessage decode(String line) throws IOException {
    return RequestReader.read(
        Base64.getDecoder().decode(line),
        in ->
            new DemoControlMessage(
                in.flag(), in.flag(), Duration.ofMillis(in.number()), in.texts()));
  }
}
