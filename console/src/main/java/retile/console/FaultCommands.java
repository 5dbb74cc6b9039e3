package retile.console;

import java.time.Duration;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.function.Predicate;
import org.apache.felix.service.command.annotations.GogoCommand;
import org.osgi.service.component.annotations.Activate;
import org.osgi.service.component.annotations.Component;
import org.osgi.service.component.annotations.Reference;
import retile.api.console.CommandException;
import retile.api.console.Demo;
import retile.api.model.Link;
import retile.api.status.Epoch;

/** The commands that disturb the demo. Each waits for the tiles' answer and then draws the mesh. */
@Component(service = FaultCommands.class)
@GogoCommand(
    scope = "retile",
    function = {"crash", "corrupt", "recover", "cut", "mend", "partition", "heal", "pause"})
public final class FaultCommands {
  /** Tiles take up to two seconds to blame an idle corrupt allocator or to readmit a tile. */
  private static final Duration PLAN_WAIT = Duration.ofMillis(2_600);

  private final Demo demo;
  private final Arguments arguments;
  private final Views views;

  /** Offers the commands in a framework that has a demo. */
  @Activate
  public FaultCommands(@Reference Demo demo) {
    this.demo = demo;
    arguments = new Arguments(demo);
    views = new Views(demo);
  }

  /** See {@link CommandHelp#CRASH}. */
  public void crash(String[] words) throws CommandException, InterruptedException {
    CommandHelp.CRASH.require(words.length > 0);
    List<String> tiles = tiles(words, tile -> !tile.crashed(), "has already crashed");
    tiles.forEach(demo::crash);
    showWhen(epoch -> epoch.faults().tiles().containsAll(tiles), whyNoPlan());
  }

  /** See {@link CommandHelp#CORRUPT}. */
  public void corrupt(String[] words) throws CommandException, InterruptedException {
    CommandHelp.CORRUPT.require(words.length > 0);
    List<String> tiles = tiles(words, tile -> !tile.corrupt(), "is already corrupt");
    tiles.forEach(demo::corrupt);
    showWhen(
        epoch -> epoch.faults().tiles().containsAll(tiles),
        "Not blamed so far: a tile is blamed only when two others outvote something it computed.");
  }

  /** See {@link CommandHelp#RECOVER}. */
  public void recover(String[] words) throws CommandException, InterruptedException {
    CommandHelp.RECOVER.require(words.length > 0);
    List<String> tiles =
        tiles(words, tile -> tile.crashed() || tile.corrupt(), "is neither crashed nor corrupt");
    tiles.forEach(demo::recover);
    showWhen(
        epoch -> Collections.disjoint(epoch.faults().tiles(), tiles),
        "Not readmitted so far. A tile that keeps failing waits longer each time.");
  }

  /** See {@link CommandHelp#CUT}. */
  public void cut(String[] words) throws CommandException, InterruptedException {
    Link link = arguments.link(words, CommandHelp.CUT);
    demo.cut(link);
    showWhen(
        epoch ->
            epoch.faults().links().contains(link)
                || !Collections.disjoint(epoch.faults().tiles(), List.of(link.a(), link.b())),
        whyNoPlan());
  }

  /** See {@link CommandHelp#MEND}. */
  public void mend(String[] words) throws CommandException, InterruptedException {
    Link link = arguments.link(words, CommandHelp.MEND);
    if (!demo.isBroken(link)) {
      throw new CommandException("link " + link + " is not cut");
    }
    demo.mend(link);
    showWhen(epoch -> !epoch.faults().links().contains(link), "The link is not in use again yet.");
  }

  /** See {@link CommandHelp#PARTITION}. */
  public void partition(String[] words) throws CommandException, InterruptedException {
    CommandHelp.PARTITION.require(words.length > 0);
    List<String> side = new ArrayList<>();
    for (String word : words) {
      side.add(arguments.peer(word));
    }
    Predicate<Epoch> next = isNext();
    demo.partition(side);
    showWhen(next, "No new plan so far.");
  }

  /** See {@link CommandHelp#HEAL}. */
  public void heal(String[] words) throws CommandException, InterruptedException {
    CommandHelp.HEAL.require(words.length == 0);
    Predicate<Epoch> next = isNext();
    demo.heal();
    showWhen(next, "No new plan so far.");
  }

  /** See {@link CommandHelp#PAUSE}. */
  public void pause(String[] words) throws CommandException, InterruptedException {
    boolean unitApart = words.length > 2 && words[words.length - 1].matches("m?s");
    int timeAt = words.length - (unitApart ? 2 : 1);
    CommandHelp.PAUSE.require(timeAt >= 1);
    Duration length =
        Arguments.duration(String.join(" ", List.of(words).subList(timeAt, words.length)));
    List<String> tiles = arguments.tiles(List.of(words).subList(0, timeAt));
    tiles.forEach(tile -> demo.pause(tile, length));
    showWhen(epoch -> epoch.faults().tiles().containsAll(tiles), "No new plan so far.");
  }

  /** Checks every tile before any is touched, so that one mistyped name changes nothing. */
  private List<String> tiles(String[] words, Predicate<Demo.Tile> fit, String otherwise)
      throws CommandException {
    List<String> tiles = arguments.tiles(List.of(words));
    for (String tile : tiles) {
      if (!fit.test(demo.tile(tile))) {
        throw new CommandException("tile " + tile + " " + otherwise);
      }
    }
    return tiles;
  }

  private Predicate<Epoch> isNext() {
    long current = demo.newestEpoch().map(Epoch::number).orElse(0L);
    return epoch -> epoch.number() > current;
  }

  private String whyNoPlan() {
    boolean shared = demo.system().problem().platform().isShared();
    return "No new plan so far. One needs "
        + (shared ? "" : "two healthy tiles with a live link, and ")
        + "a majority of the members"
        + (demo.system().standIns() ? "." : ", and of its allocators.");
  }

  private void showWhen(Predicate<Epoch> answered, String otherwise) throws InterruptedException {
    Duration limit = PLAN_WAIT.plus(demo.system().timing().timeout().multipliedBy(2));
    boolean running = demo.awaitRunning(answered, limit);
    System.out.print(views.mesh());
    if (!running) {
      boolean planned = demo.newestEpoch().filter(answered).isPresent();
      System.out.println(planned ? "Not every node runs yet; plan shows which." : otherwise);
    }
  }
}
