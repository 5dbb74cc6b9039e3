package retile.program;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertFalse;
import static org.junit.jupiter.api.Assertions.assertNotEquals;
import static org.junit.jupiter.api.Assertions.assertTrue;
import static retile.program.TestTile.awaitFailure;
import static retile.program.TestTile.until;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.attribute.PosixFilePermissions;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.OptionalLong;
import java.util.Set;
import java.util.stream.Collectors;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import retile.api.model.Health;
import retile.api.model.Program;
import retile.api.run.NodeRun;
import retile.program.process.ProgramThreads;

final class ProgramRunTest {
  @TempDir private Path folder;
  private TestTile tile;

  @BeforeEach
  void open() {
    tile = new TestTile(folder);
  }

  @AfterEach
  void close() {
    if (tile != null) {
      tile.close();
    }
  }

  @Test
  void passesAListAsItStands() {
    List<String> words = List.of("", "a b", "$HOME `id` *", "'\"\\", "é→😀", "-i", "A=b");
    List<String> command = new ArrayList<>(List.of("printf", "<%s>\\n"));
    command.addAll(words);
    awaitFailure(tile.start(Program.of(command)));
    assertEquals(words.stream().map(word -> "<" + word + ">").toList(), tile.lines);
  }

  @Test
  void givesItsVariablesExactly() {
    Map<String, String> env =
        Map.of("UID", "ü ${V0} \\_", "EMPTY", "", "SHELLOPTS", "#x", "pid", "1");
    awaitFailure(tile.start(new Program(List.of("env"), env, Duration.ZERO, List.of())));
    env.forEach((name, value) -> assertTrue(tile.lines.contains(name + "=" + value), name));
    assertEquals(
        Set.of(
            "RETILE_INSTANCE=job",
            "RETILE_NODE=1",
            "RETILE_TILE=pi 1",
            "RETILE_TOKEN=42",
            "RETILE_FOLDER=" + folder,
            "RETILE_SOCKET"),
        tile.lines.stream()
            .filter(line -> line.matches("(RETILE_|GUARD|V0).*"))
            .map(line -> line.replaceFirst("(SOCKET)=/.*", "$1"))
            .collect(Collectors.toSet()));
  }

  @Test
  void runsInItsOwnSessionAndFolderWithDefaultSignals() throws IOException {
    awaitFailure(
        tile.start(
            "pwd -P; readlink /proc/$$/fd/0; test -S \"$RETILE_SOCKET\" && echo socket; cut -d' ' -f1,5,6 /proc/$$/stat; exec grep -E 'Sig(Blk|Ign)' /proc/self/status"));
    assertEquals(
        List.of(tile.work().toRealPath().toString(), "/dev/null", "socket"),
        tile.lines.subList(0, 3));
    assertTrue(tile.lines.get(3).matches("(\\d+) \\1 \\1"), tile.lines.get(3));
    // Signals 32 and 33 are the C library's own.
    tile.lines
        .subList(4, 6)
        .forEach(
            line -> assertEquals(0, Long.parseLong(line.substring(8), 16) & 0x7fffffffL, line));
  }

  @Test
  void saysHowItEnded() {
    assertEquals("it exited with status 0", awaitFailure(tile.start("true")));
    assertEquals(
        "it exited with status 3; its last output was: one | two",
        awaitFailure(tile.start("echo one; printf two >&2; exit 3")));
    NodeRun killed = tile.start("kill -USR1 $$");
    assertEquals("it exited with status 138 (signal SIGUSR1)", awaitFailure(killed));
    assertFalse(killed.wasWithdrawn());
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      value = {
        "./missing|missing is not found",
        "no-such-command|is not found in PATH",
        "./plain|try chmod +x",
        "./work|it is not a file",
        "./orphan|names the interpreter /no/such",
        "./windows|carriage return"
      })
  void saysWhyACommandCannotRun(String command, String cause) throws IOException {
    Files.writeString(folder.resolve("plain"), "true");
    script("orphan", "#!/no/such -x\n");
    script("windows", "#!/bin/sh\r\n");
    NodeRun run = tile.start(Program.of(List.of(command)));
    String failure = awaitFailure(run);
    assertTrue(failure.startsWith("it cannot start: ") && failure.contains(cause), failure);
    assertFalse(run.isReady());
  }

  @Test
  void findsScriptsBesideTheSystemFile() throws IOException {
    script("hello", "#!/bin/sh\necho \"hello $1\"\n");
    awaitFailure(
        tile.start(
            new Program(
                List.of("./hello", "list"),
                Map.of(),
                Duration.ZERO,
                Program.shell("./hello cleanup"))));
    assertEquals(List.of("hello list", "hello cleanup"), tile.lines);
  }

  @Test
  void killsEveryChildWhenTheMainProcessExits() {
    awaitFailure(
        tile.start(
            "sleep 600 & echo $!; (env -i setsid sh -c 'echo $$; : >left; exec sleep 600 >/dev/null 2>&1' &); until test -e left; do :; done"));
    assertTrue(tile.awaitPids(2).stream().noneMatch(TestTile::isAlive));
  }

  @Test
  void givesTheGraceToAShellsChildToo() {
    NodeRun run =
        tile.start(
            new Program(
                Program.shell(
                    "sh -c 'trap \"sleep 0.1; echo saved; exit\" TERM; echo $$; while :; do sleep 0.01; done'; true"),
                Map.of(),
                Duration.ofMinutes(5),
                Program.shell("echo cleaned")));
    tile.awaitPids(1);
    run.stop();
    awaitFailure(run);
    assertEquals(
        List.of("saved", "cleaned"), tile.lines.subList(tile.lines.size() - 2, tile.lines.size()));
  }

  @Test
  void killsAfterTheGrace() {
    NodeRun run =
        tile.start(
            new Program(
                Program.shell("trap '' TERM; echo $$; exec sleep 600"),
                Map.of(),
                Duration.ofMillis(30),
                Program.shell("exit 4")));
    long pid = tile.awaitPids(1).get(0);
    run.stop();
    awaitFailure(run);
    assertFalse(TestTile.isAlive(pid));
    assertTrue(
        tile.events.toString().contains("its cleanup exited with status 4"), tile.events::toString);
  }

  @Test
  void endsTheProgramIfItsGuardIsKilled() {
    NodeRun run =
        tile.start(
            new Program(
                Program.shell("echo $PPID; setsid sleep 600 & echo $!; echo $$; wait"),
                Map.of(),
                Duration.ZERO,
                Program.shell("echo cleaned")));
    List<Long> pids = tile.awaitPids(3);
    ProcessHandle.of(pids.get(0)).orElseThrow().destroyForcibly();
    assertTrue(
        awaitFailure(run).startsWith("it was killed, because the process that guards it had ended"),
        run::failure);
    assertTrue(pids.stream().noneMatch(TestTile::isAlive));
    assertTrue(tile.lines.contains("cleaned"));
  }

  @Test
  void waitsForTheCleanupOfAnEarlierCopy() throws IOException {
    NodeRun first =
        tile.start(
            new Program(
                List.of("true"),
                Map.of(),
                Duration.ZERO,
                Program.shell(": >cleaning; sleep 0.2; echo first >>order")));
    until(() -> Files.exists(tile.work().resolve("cleaning")));
    awaitFailure(tile.start("echo second >>order"));
    awaitFailure(first);
    assertEquals("first\nsecond\n", Files.readString(tile.work().resolve("order")));
  }

  @Test
  void neverStartsAfterItsLease() {
    tile.lease = OptionalLong.of(ProgramThreads.millis());
    NodeRun run =
        tile.start(
            new Program(
                Program.shell("echo ran"), Map.of(), Duration.ZERO, Program.shell("echo cleaned")));
    assertEquals("its lease ran out, so it was killed", awaitFailure(run));
    assertTrue(run.wasWithdrawn());
    assertEquals(List.of(), tile.lines);
  }

  @Test
  void isKilledWithNoGraceWhenItsLeaseRunsOut() {
    tile.lease = OptionalLong.of(ProgramThreads.millis() + 600_000);
    NodeRun run = tile.start("trap 'echo warned' TERM; echo $$; sleep 600");
    long pid = tile.awaitPids(1).get(0);
    tile.lease = OptionalLong.of(ProgramThreads.millis() + 30);
    run.onLeaseExtended();
    awaitFailure(run);
    assertTrue(run.wasWithdrawn());
    assertFalse(TestTile.isAlive(pid) || tile.lines.contains("warned"));
  }

  @Test
  void isReadyOnlyAfterACheckPassesAndIsStoppedWhenChecksFail() throws IOException {
    NodeRun run =
        tile.start(
            "exec sleep 600",
            health(
                "echo >>checks; cat $RETILE_INSTANCE.ok",
                Duration.ofMinutes(1),
                Duration.ofMinutes(1)));
    until(() -> Files.exists(tile.work().resolve("checks")));
    assertFalse(run.isReady());
    Path ok = Files.createFile(tile.work().resolve("job.ok"));
    until(run::isReady);
    Files.delete(ok);
    assertTrue(
        awaitFailure(run)
            .startsWith(
                "it failed 2 health checks in a row (the check's command exited with status 1 and printed: cat: job.ok"),
        run::failure);
  }

  @Test
  void failsIfNoCheckPassesInTime() {
    NodeRun run =
        tile.start(
            "exec sleep 600", health("sleep 600", Duration.ofMillis(50), Duration.ofMillis(1)));
    assertEquals(
        "it passed no health check within 1 ms of its start (the check's command timed out after 50 ms)",
        awaitFailure(run));
  }

  @Test
  void leavesNoCheckBehind() throws IOException {
    NodeRun run =
        tile.start(
            "exec sleep 600",
            health(
                "sleep 600 & echo $! >next; mv next check; wait",
                Duration.ofMinutes(1),
                Duration.ofMinutes(1)));
    until(() -> Files.exists(tile.work().resolve("check")));
    run.kill();
    awaitFailure(run);
    assertFalse(
        TestTile.isAlive(Long.parseLong(Files.readString(tile.work().resolve("check")).strip())));
  }

  @Test
  void spellsAnyNameAsOneFolder() {
    assertEquals("web-1", ProgramHost.fileName("web-1"));
    assertEquals("%2E%2E%2F%C3%A9%20%25", ProgramHost.fileName("../é %"));
    assertNotEquals(ProgramHost.fileName("x".repeat(300)), ProgramHost.fileName("x".repeat(301)));
    assertTrue(ProgramHost.fileName("x".repeat(300)).length() < 100);
  }

  private static Health health(String line, Duration timeout, Duration startUp) {
    return new Health(
        new Health.CommandProbe(Program.shell(line)), Duration.ofMillis(10), 2, timeout, startUp);
  }

  private void script(String name, String text) throws IOException {
    Files.setPosixFilePermissions(
        Files.writeString(folder.resolve(name), text),
        PosixFilePermissions.fromString("rwx------"));
  }
}
