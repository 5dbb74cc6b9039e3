package retile.cli.operate;

import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import picocli.CommandLine.Command;
import picocli.CommandLine.Parameters;
import retile.cluster.deploy.JarArgument;

/** {@code retile undeploy}: takes a bundle off the whole cluster. */
@Command(
    name = "undeploy",
    description = {
      "Take a bundle off every process, one by one. Those that are away catch up.",
      "An application that needs it stops."
    },
    footerHeading = "%nExamples:%n",
    footer = "  retile undeploy rig retile.solver.ojalgo")
public final class UndeployCommand extends RollingDeployCommand {
  @Parameters(
      index = "1",
      paramLabel = "NAME",
      description = "The bundle's symbolic name, or its jar.")
  private String name = "";

  @Override
  void prepare() {
    if (name.endsWith(".jar")) {
      Path jar = Path.of(name);
      name =
          Files.exists(jar)
              ? JarArgument.read(jar).name()
              : name.substring(0, name.length() - ".jar".length());
    }
  }

  @Override
  List<String> roll(RollingDeploy rollout) throws RollingDeploy.Failure, InterruptedException {
    return rollout.undeploy(name);
  }

  @Override
  String outcome() {
    return "Undeployed " + name + " from";
  }
}
