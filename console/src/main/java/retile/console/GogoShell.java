package retile.console;

import java.io.ByteArrayOutputStream;
import java.io.InputStream;
import java.io.PrintStream;
import java.lang.reflect.InvocationTargetException;
import java.nio.charset.Charset;
import java.util.List;
import java.util.Objects;
import java.util.Set;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.apache.felix.service.command.CommandProcessor;
import org.apache.felix.service.command.CommandSession;
import org.apache.felix.service.command.Converter;
import org.osgi.service.component.annotations.Activate;
import org.osgi.service.component.annotations.Component;
import org.osgi.service.component.annotations.Deactivate;
import org.osgi.service.component.annotations.Reference;
import retile.api.console.CommandException;
import retile.api.console.Shell;

/** A Gogo session with no terminal of its own, whose failures are sentences, not stack traces. */
@Component
public final class GogoShell implements Shell {
  private final ByteArrayOutputStream printed = new ByteArrayOutputStream();
  private final CommandSession session;

  /** Opens the session. */
  @Activate
  public GogoShell(@Reference CommandProcessor processor) {
    session = processor.createSession(InputStream.nullInputStream(), printed, printed);
    // Where two scopes have a command of one name, such as help, ours comes first.
    session.put("SCOPE", "retile:gogo:*");
  }

  @Deactivate
  void close() {
    session.close();
  }

  @Override
  public void execute(String line, PrintStream out) throws CommandException {
    try {
      Object result = session.execute(line);
      drainTo(out);
      String text = result == null ? "" : session.format(result, Converter.INSPECT).toString();
      // Gogo's filters, such as grep, return whether they found something.
      if (!text.isBlank() && !(result instanceof Boolean && line.contains("|"))) {
        out.println(text.stripTrailing());
      }
    } catch (Exception | LinkageError | StackOverflowError e) {
      drainTo(out);
      throw new CommandException(explain(e));
    }
  }

  private void drainTo(PrintStream out) {
    synchronized (printed) {
      out.print(printed.toString(Charset.defaultCharset()));
      printed.reset();
    }
  }

  private String explain(Throwable failure) {
    if (failure instanceof InvocationTargetException && failure.getCause() != null) {
      return explain(failure.getCause());
    }
    String message = Objects.requireNonNullElse(failure.getMessage(), failure.toString());
    Matcher unknown = Pattern.compile("Command not found: (.*)").matcher(message);
    if (unknown.matches()) {
      return "there is no command \"" + unknown.group(1) + "\"; try help";
    }
    Matcher mismatch = Pattern.compile("Cannot coerce (\\w+)\\(").matcher(message);
    if (mismatch.lookingAt()) {
      return mismatch.group(1) + " cannot use these arguments; try help " + mismatch.group(1);
    }
    return failure instanceof CommandException ? SingleLine.of(message) : message;
  }

  @Override
  public List<String> commands() {
    Set<?> scoped = (Set<?>) session.get(".commands");
    return scoped.stream()
        .map(name -> name.toString().replaceFirst(".*:", ""))
        .distinct()
        .sorted()
        .toList();
  }
}
