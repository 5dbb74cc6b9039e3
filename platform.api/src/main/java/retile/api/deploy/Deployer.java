package retile.api.deploy;

import java.io.IOException;
import org.osgi.annotation.versioning.ProviderType;

/** Keeps a framework's replaceable bundles in step with a deploy folder. */
@ProviderType
public interface Deployer {
  /**
   * The service property that marks an {@code Identity} as a warm-up's. Nobody reads the events of
   * a warm-up, so the jars that start during one are reported after it, and those that are refused
   * are tried again.
   */
  String WARM_UP = "retile.warm-up";

  /**
   * Starts the bundles that worked before, and then follows the folder while there is an {@code
   * Identity}. Call it once. The bundles that are installed at this moment cannot be replaced.
   *
   * @throws IOException if the folders cannot be read or written
   */
  void open(Deployment deployment) throws IOException, InterruptedException;
}
