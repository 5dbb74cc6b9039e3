package retile.hw.pi;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertTrue;

import java.io.IOException;
import java.util.Map;
import java.util.OptionalInt;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import retile.hw.pi.settings.FanDriverSettings;

class LoadCellTest {
  private static final int ZERO = 50_000;

  private long now;
  private int noise = 1;
  private LoadCell cell = cell(-1000);

  @Test
  void taresWhenTheFanHasRunDownAndTheReadingsAreSteady() {
    feed(ZERO + 3000, 499);
    assertFault("tare");
    for (int i = 0; i < 100; i++) {
      feed(ZERO + i * 50, 1);
      assertFault("tare");
    }
    feed(ZERO, LoadCell.WINDOW);
    feed(ZERO - 5000, 1);
    assertEquals(5, cell.newtons(), 0.002);
  }

  @Test
  void taresAgainOnCommand() {
    feed(ZERO, 500);
    new LoadCellCommands(cell).tare();
    assertFault("tare");
    feed(ZERO + 3000, 500);
    assertEquals(0, cell.newtons(), 0.002);
  }

  @Test
  void goesStaleAndNamesTheError() {
    feed(ZERO, 500);
    cell.poll(
        time -> {
          throw new IOException("no answer");
        });
    now += 250;
    assertEquals(0, cell.newtons(), 0.002);
    now++;
    assertFault("no fresh reading; no answer");
    feed(ZERO, LoadCell.WINDOW - 1);
    assertFault("settling");
    feed(ZERO, 1);
    assertEquals(0, cell.newtons(), 0.002);
  }

  @ParameterizedTest
  @CsvSource({"8388607, range", "-8388608, range", "70001, max-newtons", "29999, max-newtons"})
  void refusesAnImplausibleCount(int count, String reason) {
    feed(ZERO, 500);
    noise = 0;
    feed(count, 1);
    assertFault(reason);
  }

  @Test
  void refusesAStuckChipAndNeverTaresOnOne() {
    noise = 0;
    feed(ZERO + 9000, 600);
    assertFault("stuck");
    noise = 1;
    feed(ZERO, LoadCell.WINDOW);
    assertEquals(0, cell.newtons(), 0.002);
  }

  @Test
  void calibratesFromAKnownForce() {
    assertTrue(new LoadCellCommands(cell).calibrate(2).contains("set counts-per-newton to 0"));
    cell = cell(0);
    LoadCellCommands commands = new LoadCellCommands(cell);
    assertTrue(commands.calibrate(2).contains("no fresh reading"));
    feed(ZERO, 500);
    assertTrue(commands.calibrate(2).contains("too small"));
    feed(ZERO - 8400, LoadCell.WINDOW / 2);
    assertTrue(commands.calibrate(2).contains("still moving"));
    feed(ZERO - 8400, LoadCell.WINDOW / 2);
    assertEquals("counts-per-newton: -4200.0", commands.calibrate(2));
    assertTrue(commands.calibrate(0).contains("other than 0"));
    assertFault("not calibrated");
  }

  private LoadCell cell(double countsPerNewton) {
    return new LoadCell(
        FanDriverSettings.of(TestSettings.with(Map.of("counts-per-newton", countsPerNewton))),
        () -> now);
  }

  private void feed(int count, int times) {
    for (int i = 0; i < times; i++) {
      now += 10;
      noise = -noise;
      cell.poll(time -> OptionalInt.of(count + noise));
    }
  }

  private void assertFault(String words) {
    assertEquals(Double.NaN, cell.newtons());
    assertTrue(cell.fault().orElseThrow().contains(words), cell.fault()::toString);
  }
}
