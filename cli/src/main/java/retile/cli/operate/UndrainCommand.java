package retile.cli.operate;

import picocli.CommandLine.Command;
import retile.api.status.Order;

/** {@code retile undrain}: ends a drain. */
@Command(
    name = "undrain",
    description = {"Let drained or cordoned tiles take work again."},
    footerHeading = "%nExamples:%n",
    footer = "  retile undrain rig 6 7")
public final class UndrainCommand extends TilesCommand {

  @Override
  Order orderFor(String tile) {
    return new Order.Undrain(tile);
  }

  @Override
  String outcome() {
    return "In use again";
  }
}
