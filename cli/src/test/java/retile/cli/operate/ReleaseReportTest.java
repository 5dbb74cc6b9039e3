package retile.cli.operate;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertTrue;

import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import org.junit.jupiter.api.Test;

class ReleaseReportTest {
  private static final String OLD = "0.1.0+00000000";
  private static final String NEW = "0.2.0+ffffffff";

  @Test
  void namesOneReleaseOnce() {
    ReleaseReport report = new ReleaseReport(Map.of(OLD, List.of("1", "2")), OLD);
    assertEquals("\nRelease " + OLD + " on every process that answers.\n", report.text());
    assertEquals(false, report.fields().get("releasesDiffer"));
  }

  @Test
  void namesTheProcessesOfEachReleaseWhenTheyDiffer() {
    Map<String, List<String>> processes =
        new TreeMap<>(Map.of(OLD, List.of("2", "fan"), NEW, List.of("1")));
    ReleaseReport report = new ReleaseReport(processes, NEW);
    assertEquals(
        "\nThe releases differ:\n  " + OLD + " on 2, fan\n  " + NEW + " on 1\n", report.text());
    assertEquals(Map.of("releases", processes, "releasesDiffer", true), report.fields());
  }

  @Test
  void saysWhenNoProcessRunsTheCommandsRelease() {
    assertTrue(
        new ReleaseReport(Map.of(OLD, List.of("1")), NEW)
            .text()
            .endsWith("This command is of release " + NEW + ".\n"));
    assertEquals("", new ReleaseReport(Map.of(), NEW).text());
  }
}
