package retile.cli.operate;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertThrows;
import static org.junit.jupiter.api.Assertions.assertTrue;

import java.util.Collection;
import java.util.Iterator;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.stream.Collectors;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import retile.allocation.PlanAllocation;
import retile.api.model.Configuration;
import retile.api.model.Faults;
import retile.api.model.SystemSpec;
import retile.api.net.Network;
import retile.api.status.Epoch;
import retile.cluster.client.ClusterStatus;
import retile.file.InputException;
import retile.file.SystemFile;

class SystemChangeTest {
  private static final Configuration THREE = Configuration.of(system("a b c"));

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      value = {
        "x y z | a b c d | d=w | d w 7800",
        "x y z | a b c d | d=x | d x 7801",
        "x y z | a b d | d=z | d z 7800",
        "x y z | a b c d e | d=w e=w:7800 | e w 7800, d w 7801",
        "x y z | a b c d | d=[fd00::1]:9 | d fd00::1 9",
        "x y z | a b c d | d=fd00::1 | d fd00::1 7800",
        "x y z | a b c | a=x b=y:7800 c=w | c w 7800",
        "retile-a.local retile-b.local retile-c.local | a b c D_1 | a=retile-a.local | D_1 retile-d-1.local 7800"
      })
  void newAndMovedProcessesGetAddresses(
      String hosts, String tiles, String options, String expected) {
    assertEquals(
        expected,
        changed(hosts, tiles, options).stream()
            .map(node -> node.name() + " " + node.host() + " " + node.port())
            .collect(Collectors.joining(", ")));
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      value = {
        "a b c d | a=x | \"d\" is new, and needs an address; add --host d=HOST",
        "a b c | e=w | has no tile or device \"e\"",
        "a b | c=w | has no tile or device \"c\"",
        "a b c d | d=X:7800 | cannot have X:7800, which is the address of \"a\"",
        "a b | a=z:7800 | which is the address of \"c\"",
        "a b c d e | d=w:1 e=w:1 | which is the address of \"d\"",
        "a b c | a=w a=v | is given twice",
        "a b c | a | must be NAME=HOST",
        "a b c | a= | is not a host name",
        "a b c | a=w:65536 | a port is from 1 to 65535",
        "a b c | a=w: | a port is from 1 to 65535"
      })
  void badAddressesAreRefused(String tiles, String options, String words) {
    String message =
        assertThrows(InputException.class, () -> changed("x y z", tiles, options)).getMessage();
    assertTrue(message.contains(words), message);
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      value = {
        "a b c | a b d | '' | ''",
        "a b c | a b | '' | ''",
        "a b c | a b c d e f g | '' | ''",
        "a b | a b c d e | '' | ''",
        "a b | a b d | '' | ''",
        "a b c | a d e | '' | no quorum: of the members a, d, e, only a would be up. Add the new tiles first",
        "a b | b c d | '' | no quorum",
        "a b c | d e f | '' | no healthy tile",
        "a b c | a b c | a | ''",
        "a b c | a b c | a b | no quorum"
      })
  void aChangeMustLeaveAQuorumAndARegion(String up, String tiles, String stranded, String words) {
    Optional<String> objection =
        ChangeCheck.objection(
            survey(up),
            THREE.next(system(tiles), Map.of()),
            Set.of(stranded.split(" ", -1)).stream()
                .filter(THREE::has)
                .collect(Collectors.toSet()));
    assertEquals(!words.isEmpty(), objection.isPresent(), objection::toString);
    assertTrue(objection.orElse("").contains(words), objection::toString);
  }

  @Test
  void theDifferenceNamesEachChange() {
    SystemSpec next =
        SystemFile.parse(
                "next",
                """
        platform: {tiles: [a, b, d], links: [[a, b], [b, d]], capacity: {cpu: 2}}
        applications: []
        timing: {timeout: 1s}
        """)
            .system();
    assertEquals(
        List.of(
            "add tile d at w:1",
            "remove tile c",
            "add link b-d",
            "remove links a-c, b-c",
            "change platform.capacity from {cpu: 1} to {cpu: 2}",
            "change timing.timeout from 200ms to 1s"),
        new SystemChange(THREE, next, Map.of("d", new Network.Peer("d", "w", 1))).difference());
    assertEquals(Optional.empty(), new SystemChange(THREE, system("a b c"), Map.of()).after());
  }

  private static Collection<Network.Peer> changed(String hosts, String tiles, String options) {
    Iterator<String> each = words(hosts).iterator();
    List<Network.Peer> listed =
        THREE.processes().stream().map(name -> new Network.Peer(name, each.next(), 7800)).toList();
    return new HostOptions(words(options)).changed(THREE, listed, words(tiles)).values();
  }

  private static ClusterStatus survey(String up) {
    SystemSpec system = system("a b c");
    Epoch epoch =
        new Epoch(
            1,
            new PlanAllocation().fallback(system.problem()),
            Faults.NONE,
            List.of(),
            List.of(),
            List.of(),
            List.of());
    return PlanningReportTest.survey(system, epoch, words(up));
  }

  private static List<String> words(String text) {
    return List.of(text.split(" ", -1));
  }

  private static SystemSpec system(String tiles) {
    return SystemFile.parse(
            "system",
            "{platform: {tiles: "
                + words(tiles)
                + ", links: all, capacity: {cpu: 1}}, applications: []}")
        .system();
  }
}
