package retile.cluster.request;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertThrows;
import static org.junit.jupiter.api.Assertions.assertTrue;

import java.io.IOException;
import java.util.List;
import java.util.Optional;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import retile.api.model.Application;
import retile.api.model.SystemSpec;
import retile.file.InputException;
import retile.file.SystemFile;

class VersionTextTest {
  private static final SystemSpec OLD =
      system(
          """
      platform: {tiles: [a, b, c], links: all, capacity: {cpu: 2}}
      applications:
        - {name: web, only: [a, c], needs: {cpu: 1}, command: "echo 'a: b'\\napplications: []\\n"}
        - {name: db, replicas: 2, component: counter}
      """);
  private static final List<Application> APPLICATIONS = OLD.problem().applications();

  @Test
  void aVersionTravelsWhole() throws IOException {
    byte[] request = new RequestWriter().number(3).toArray();
    VersionText text =
        VersionText.decode(
                VersionText.answer(
                    request, number -> Optional.of(APPLICATIONS).filter(list -> number == 3)))
            .orElseThrow();
    assertEquals(APPLICATIONS, text.read("version 3", OLD));
    assertEquals(List.of(), VersionText.of(List.of()).read("version 3", OLD));
    assertEquals(
        Optional.empty(),
        VersionText.decode(VersionText.answer(request, number -> Optional.empty())));
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      textBlock =
          """
      {tiles: [a, b], links: all, capacity: {cpu: 2}}       | tile "c"
      {tiles: [a, b, c], links: all, capacity: {memory: 2}} | "cpu"
      """)
  void whatThePlatformNoLongerHasIsRefused(String platform, String named) {
    SystemSpec now = system("platform: " + platform + "\napplications: []");
    String message =
        assertThrows(
                InputException.class, () -> VersionText.of(APPLICATIONS).read("version 3", now))
            .getMessage();
    assertTrue(message.startsWith("version 3:2") && message.contains(named), message);
    assertTrue(now.misfit(APPLICATIONS).orElseThrow().contains(named));
    assertEquals(Optional.empty(), OLD.misfit(APPLICATIONS));
  }

  private static SystemSpec system(String yaml) {
    return SystemFile.parse("system.yaml", yaml).system();
  }
}
