package retile.host;

import java.io.IOException;
import retile.cluster.folder.ClusterFolder;
import retile.cluster.request.ListenProbe;
import retile.file.InputException;

/** A process's port does not open. */
final class CannotListenException extends InputException {
  private static final long serialVersionUID = 1;

  CannotListenException(ClusterFolder cluster, String name, IOException failure) {
    super(
        cluster.paths().cluster()
            + ": node "
            + name
            + " cannot listen on "
            + cluster.node(name).host()
            + ", UDP port "
            + cluster.node(name).port()
            + ": "
            + ListenProbe.cause(failure));
  }
}
