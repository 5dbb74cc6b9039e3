package retile.console;

import java.util.NoSuchElementException;
import org.apache.felix.service.command.annotations.GogoCommand;
import org.osgi.service.component.annotations.Activate;
import org.osgi.service.component.annotations.Component;
import org.osgi.service.component.annotations.Reference;
import retile.api.console.CommandException;
import retile.api.log.LogExcerpt;
import retile.api.log.LogReader;

/** The command that shows what nodes wrote, in the demo's shell and in a process's. */
@Component(service = LogCommands.class)
@GogoCommand(scope = "retile", function = "logs")
public final class LogCommands {
  private static final int USUAL_LINES = 40;

  private final LogReader reader;

  /** Offers the command in a framework that can read logs. */
  @Activate
  public LogCommands(@Reference LogReader reader) {
    this.reader = reader;
  }

  /** See {@link CommandHelp#LOGS}. */
  public void logs(String[] words) throws CommandException, InterruptedException {
    CommandHelp.LOGS.require(
        words.length == 1 || (words.length == 2 && words[1].matches("[1-9][0-9]{0,8}")));
    LogExcerpt excerpt;
    try {
      excerpt = reader.tail(words[0], words.length == 1 ? USUAL_LINES : Integer.parseInt(words[1]));
    } catch (NoSuchElementException unknown) {
      throw new CommandException(String.valueOf(unknown.getMessage()));
    }
    System.out.println(
        excerpt.lines().isEmpty() ? "There are no lines." : String.join("\n", excerpt.lines()));
    excerpt.warnings().forEach(warning -> System.out.println("Warning: " + warning + "."));
  }
}
