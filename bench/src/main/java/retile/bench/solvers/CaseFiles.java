package retile.bench.solvers;

import com.fasterxml.jackson.core.JsonFactory;
import com.fasterxml.jackson.core.JsonGenerator;
import com.fasterxml.jackson.core.JsonParser;
import java.io.ByteArrayInputStream;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import retile.api.model.Problem;
import retile.file.ProblemLines;

/** Reads the problems of the case files that the tests use. */
final class CaseFiles {
  private static final Path FOLDER = Path.of("cli", "src", "test", "resources", "cases");
  private static final JsonFactory JSON = new JsonFactory();

  private CaseFiles() {}

  static List<Problem> read(String name) throws IOException {
    List<Problem> problems = new ArrayList<>();
    for (String line : Files.readAllLines(FOLDER.resolve(name + ".jsonl"))) {
      ProblemLines lines = new ProblemLines(name, new ByteArrayInputStream(problemOf(line)));
      lines.advance();
      problems.add(lines.problem());
    }
    return problems;
  }

  private static byte[] problemOf(String line) throws IOException {
    ByteArrayOutputStream problem = new ByteArrayOutputStream();
    try (JsonParser parser = JSON.createParser(line);
        JsonGenerator copy = JSON.createGenerator(problem)) {
      parser.nextToken();
      for (String key = parser.nextFieldName(); key != null; key = parser.nextFieldName()) {
        parser.nextToken();
        if (key.equals("problem")) {
          copy.copyCurrentStructure(parser);
        } else {
          parser.skipChildren();
        }
      }
    }
    return problem.toByteArray();
  }
}
