package retile.console.web;

import static java.net.HttpURLConnection.HTTP_BAD_REQUEST;
import static java.net.HttpURLConnection.HTTP_CONFLICT;
import static java.net.HttpURLConnection.HTTP_NOT_FOUND;

import java.util.NoSuchElementException;
import java.util.Optional;
import java.util.concurrent.Semaphore;
import java.util.concurrent.TimeUnit;
import java.util.function.Supplier;
import retile.api.log.LogExcerpt;
import retile.api.log.LogReader;

/** The answer to {@code /api/logs}. */
final class LogRoute {
  private static final int USUAL_LINES = 200;
  private static final int MOST_LINES = 5_000;
  private static final long TURN_SECONDS = 3;

  private final Supplier<Optional<LogReader>> reader;

  /** Each read asks every tile, so clients take turns, and cannot make the tiles do much work. */
  private final Semaphore turn = new Semaphore(1, true);

  LogRoute(Supplier<Optional<LogReader>> reader) {
    this.reader = reader;
  }

  JsonWriter.JsonObject answer(Form query) throws HttpException {
    String name = query.text("instance");
    long lines = query.number("lines", USUAL_LINES);
    if (lines < 1 || lines > MOST_LINES) {
      throw new HttpException(
          HTTP_BAD_REQUEST, "the field \"lines\" must be from 1 to " + MOST_LINES);
    }
    LogReader logs =
        reader
            .get()
            .orElseThrow(
                () ->
                    new HttpException(HTTP_CONFLICT, "this console can reach no logs at present"));
    try {
      if (turn.tryAcquire(TURN_SECONDS, TimeUnit.SECONDS)) {
        try {
          LogExcerpt excerpt = logs.tail(name, (int) lines);
          return new JsonWriter.JsonObject()
              .with("lines", excerpt.lines())
              .with("warnings", excerpt.warnings());
        } finally {
          turn.release();
        }
      }
    } catch (NoSuchElementException unknown) {
      throw new HttpException(HTTP_NOT_FOUND, String.valueOf(unknown.getMessage()));
    } catch (InterruptedException e) {
      Thread.currentThread().interrupt();
    }
    throw new HttpException(HTTP_CONFLICT, "the console is busy reading logs for others");
  }
}
