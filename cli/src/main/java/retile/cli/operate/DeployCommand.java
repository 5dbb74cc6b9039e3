package retile.cli.operate;

import java.io.IOException;
import java.nio.file.Path;
import java.util.List;
import picocli.CommandLine.Command;
import picocli.CommandLine.Parameters;
import retile.cluster.deploy.BundleJar;
import retile.cluster.deploy.JarArgument;

/** {@code retile deploy}: adds or replaces a bundle across the cluster. */
@Command(
    name = "deploy",
    description = {
      "Roll a solver, a driver or an application across the cluster, one process at a time.",
      "Each checks it. If one fails, all go back. Those that are away catch up."
    },
    footerHeading = "%nExamples:%n",
    footer = "  retile deploy rig counter.jar")
@SuppressWarnings("NullAway.Init") // Picocli sets the fields.
public final class DeployCommand extends RollingDeployCommand {
  @Parameters(
      index = "1",
      paramLabel = "JAR",
      description = "A bundle. It replaces the one of its symbolic name.")
  private Path file;

  private BundleJar jar;

  @Override
  void prepare() {
    jar = JarArgument.read(file);
  }

  @Override
  List<String> roll(RollingDeploy rollout)
      throws RollingDeploy.Failure, IOException, InterruptedException {
    return rollout.deploy(jar);
  }

  @Override
  String outcome() {
    return "Deployed " + jar + " to";
  }
}
