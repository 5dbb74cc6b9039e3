package retile.cluster.key;

import java.io.IOException;

/** A rotation gives way to another that has a higher key. */
public final class KeyOvertakenException extends IOException {
  private static final long serialVersionUID = 1;

  KeyOvertakenException() {
    super(
        "another rotation has overtaken this one; when it has ended, copy cluster.key from its folder if that is another");
  }
}
