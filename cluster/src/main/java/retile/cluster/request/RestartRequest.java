package retile.cluster.request;

import java.io.IOException;
import retile.cluster.folder.GenerationFile;

/**
 * Tells a peer to leave its generation for the next. The reply is empty, and follows the writing.
 */
public final class RestartRequest {
  /** The kind of the request. */
  public static final String KIND = "restart-planning";

  private RestartRequest() {}

  /** Returns the request as it travels. */
  public static byte[] encode(GenerationFile next) {
    return new RequestWriter()
        .text(next.cluster())
        .number(next.number())
        .text(next.id())
        .text(next.keyCheck())
        .texts(next.absent())
        .text(next.system())
        .toArray();
  }

  /** Reads a request. */
  public static GenerationFile decode(byte[] bytes) throws IOException {
    return RequestReader.read(
        bytes,
        in ->
            new GenerationFile(
                in.text(), (int) in.number(), in.text(), in.text(), in.texts(), in.text()));
  }
}
