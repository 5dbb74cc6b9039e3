package retile.cli.operate;

import static org.junit.jupiter.api.Assertions.assertEquals;

import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.TreeMap;
import org.junit.jupiter.api.Test;
import retile.allocation.PlanAllocation;
import retile.api.hardware.Colour;
import retile.api.model.Faults;
import retile.api.model.SystemSpec;
import retile.api.status.Epoch;
import retile.api.status.TileStatus;
import retile.cluster.client.ClusterStatus;
import retile.cluster.folder.Generation;
import retile.cluster.release.ProductRelease;
import retile.cluster.request.PeerReport;
import retile.file.SystemFile;
import retile.render.text.JsonOutput;

class UnenforcedNeedsTest {
  @Test
  void namesOnlyWhatAPlacedProgramNeeds() {
    UnenforcedNeeds needs =
        survey(
            """
        - {name: a, command: x, only: [1], needs: {cpu: 1, memory: 5}}
        - {name: b, command: x, only: [2], needs: {cpu: 0, memory: 5}}
        """);
    assertEquals(
        """

        Needs of cpu are not enforced on tile 1: no quota.
        Needs of memory are not enforced on tiles 1, 2: it is off.
        """,
        needs.text());
    assertEquals(
        """
        {"unenforced":{"1":{"cpu":"no quota","memory":"it is off"},"2":{"memory":"it is off"}}}""",
        JsonOutput.of(needs.fields()));
  }

  @Test
  void isSilentAboutComponentsAndDroppedPrograms() {
    UnenforcedNeeds needs =
        survey(
            """
        - {name: a, component: x, needs: {cpu: 1}}
        - {name: b, command: x}
        - {name: c, command: x, needs: {cpu: 9}}
        """);
    assertEquals("", needs.text());
    assertEquals(Map.of(), needs.fields());
  }

  private static UnenforcedNeeds survey(String applications) {
    SystemSpec system =
        SystemFile.parse(
                "system.yaml",
                "platform: {mesh: 1x3, capacity: {cpu: 2, memory: 9}}\napplications:\n"
                    + applications)
            .system();
    Epoch epoch =
        new Epoch(
            1,
            new PlanAllocation().fallback(system.problem()),
            Faults.NONE,
            List.of(),
            List.of(),
            List.of(),
            system.problem().applications());
    Map<String, String> reasons = new TreeMap<>(Map.of("cpu", "no quota", "memory", "it is off"));
    Map<String, PeerReport> reports = new LinkedHashMap<>();
    for (String tile : system.problem().platform().tiles()) {
      TileStatus status =
          new TileStatus(
              tile,
              true,
              Optional.of(epoch),
              Optional.empty(),
              Optional.empty(),
              List.of(),
              List.of(),
              List.of());
      reports.put(
          tile,
          new PeerReport(
              Optional.of(status),
              Optional.empty(),
              Colour.OFF,
              Optional.empty(),
              Map.of(),
              reasons,
              ProductRelease.UNKNOWN));
    }
    return new UnenforcedNeeds(
        new ClusterStatus(new Generation("c", 1, "c", system, Set.of()), reports, Map.of()));
  }
}
