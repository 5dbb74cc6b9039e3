package retile.bench.solvers;

import java.io.IOException;
import java.io.UncheckedIOException;
import java.io.Writer;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.Optional;
import retile.api.model.Problem;
import retile.cli.export.PaperModel;

/** The paper's ILP in glpsol. The time is the whole process's, without writing the model. */
final class GlpkContender implements Contender {
  private final Path model;

  GlpkContender(Path folder) {
    model = folder.resolve("model.lp");
  }

  @Override
  public SolveTiming solve(Problem problem, Duration limit) {
    try {
      try (Writer out = Files.newBufferedWriter(model)) {
        new PaperModel(problem).write(out);
      }
      long start = System.nanoTime();
      Process glpsol =
          new ProcessBuilder("glpsol", "--lp", model.toString(), "--tmlim", "" + limit.toSeconds())
              .redirectErrorStream(true)
              .start();
      String log = new String(glpsol.getInputStream().readAllBytes(), StandardCharsets.UTF_8);
      if (glpsol.onExit().join().exitValue() != 0) {
        throw new IOException("glpsol failed: " + log);
      }
      double millis = (System.nanoTime() - start) / 1e6;
      return new SolveTiming(
          millis, log.contains("INTEGER OPTIMAL SOLUTION FOUND"), Optional.empty());
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }
}
