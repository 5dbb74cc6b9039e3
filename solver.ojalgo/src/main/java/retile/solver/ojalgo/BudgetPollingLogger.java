package retile.solver.ojalgo;

import java.io.Writer;
import java.util.Optional;
import org.ojalgo.netio.BasicLogger;
import retile.allocation.reduce.StepCounter;

/**
 * Lets a long simplex run poll the budget. ojAlgo's detailed log is the only call that it makes on
 * every pivot, so this log drops the text, and counts steps at each blank line.
 */
final class BudgetPollingLogger implements BasicLogger {
  private final StepCounter stepCounter;
  private final long stepsPerLine;

  BudgetPollingLogger(StepCounter stepCounter, long stepsPerLine) {
    this.stepCounter = stepCounter;
    this.stepsPerLine = stepsPerLine;
  }

  @Override
  public void println() {
    stepCounter.add(stepsPerLine);
  }

  @Override
  public void println(String message, Object... arguments) {}

  @Override
  public void println(int tabs, String message, Object... arguments) {}

  @Override
  public void printf(String format, Object... arguments) {}

  @Override
  public Optional<Writer> asWriter() {
    return Optional.empty();
  }

  @Override
  public void print(boolean value) {}

  @Override
  public void print(byte value) {}

  @Override
  public void print(char value) {}

  @Override
  public void print(double value) {}

  @Override
  public void print(float value) {}

  @Override
  public void print(int value) {}

  @Override
  public void print(long value) {}

  @Override
  public void print(short value) {}

  @Override
  public void print(Object object) {}

  @Override
  public void print(Throwable throwable) {}
}
