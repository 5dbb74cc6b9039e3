package retile.program.process;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.junit.jupiter.api.Assertions.assertEquals;

import java.util.List;
import org.junit.jupiter.api.Test;

final class ProgramEnvironmentTest {
  @Test
  void withholdsWhatIsMeantForTheTile() {
    ProgramEnvironment environment =
        ProgramEnvironment.inherited(
            "HOME=/home/é\0RETILE_JAVA_OPTS=x\0NOTIFY_SOCKET=y\0LC_ALL=C.UTF-8\0RETILE_LC_ALL=\0BASH_FUNC_f%%=()\0PATH=/bin\0"
                .getBytes(UTF_8));
    assertEquals(
        List.of("HOME=/home/é", "PATH=/bin", "LANG=C.UTF-8", "PYTHONUNBUFFERED=1"),
        environment.entries().stream().map(entry -> new String(entry, UTF_8)).toList());
  }
}
