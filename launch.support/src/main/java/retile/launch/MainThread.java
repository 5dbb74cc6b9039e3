package retile.launch;

import java.io.FileDescriptor;
import java.io.FileOutputStream;
import java.io.IOException;
import java.io.PrintStream;
import java.io.PrintWriter;
import java.nio.charset.StandardCharsets;
import retile.file.InputException;
import retile.file.Text;
import retile.render.text.ExitStatus;

/**
 * What the bundles that have an exported jar's main thread share: its streams and its exit status.
 */
public final class MainThread {
  /** Bnd's launcher calls the {@code Callable} service with this property once all bundles run. */
  public static final String PROPERTY = "main.thread=true";

  /** The work of a main thread. */
  public interface Body {
    /** Runs to the end, and returns the exit status. */
    int run(PrintWriter out, PrintWriter err) throws IOException, InterruptedException;
  }

  private MainThread() {}

  /**
   * Gives some work sole use of standard output, and turns its failures into one line and a status.
   */
  public static int run(String command, Body body) {
    NameCache.shorten();
    // Java 17 would otherwise print accents as question marks under a service's empty locale.
    PrintStream errors = utf8(FileDescriptor.err);
    System.setErr(errors);
    // Felix, SCR and any bundle may print, and must not get among the events.
    System.setOut(errors);
    PrintWriter err = new PrintWriter(errors, true, StandardCharsets.UTF_8);
    try {
      return body.run(new PrintWriter(utf8(FileDescriptor.out), true, StandardCharsets.UTF_8), err);
    } catch (InputException e) {
      err.println(Text.printable(String.valueOf(e.getMessage())));
      return ExitStatus.BAD_INPUT;
    } catch (LaunchException e) {
      err.println(command + ": " + Text.printable(String.valueOf(e.getMessage())));
    } catch (IOException | InterruptedException | RuntimeException e) {
      err.println(command + " failed: " + Text.printable(e.toString()));
    } catch (OutOfMemoryError e) {
      err.println("retile: out of memory; give Java a larger heap with -Xmx");
    }
    return ExitStatus.NO;
  }

  /** Returns a stream that writes UTF-8 to standard output or error, whatever the locale. */
  public static PrintStream utf8(FileDescriptor descriptor) {
    return new PrintStream(new FileOutputStream(descriptor), true, StandardCharsets.UTF_8);
  }
}
