package retile.simulator.virtual;

import java.util.Arrays;
import java.util.Optional;
import java.util.random.RandomGenerator;
import retile.api.host.Storage;
import retile.scenario.Action;

/** A tile's storage, which a crash can wipe or tear. */
final class VirtualDisk implements Storage {
  private Optional<byte[]> record = Optional.of(new byte[0]);

  @Override
  public Optional<byte[]> read() {
    return record;
  }

  @Override
  public void write(byte[] next) {
    record = Optional.of(next);
  }

  void damage(Action.Disk how, RandomGenerator random) {
    if (how == Action.Disk.LOST) {
      record = Optional.empty();
    } else if (how == Action.Disk.TORN) {
      record = record.map(whole -> tear(whole, random));
    }
  }

  /** Keeps the start of the record, and cuts off or garbles the rest. */
  private static byte[] tear(byte[] whole, RandomGenerator random) {
    if (whole.length < 2) {
      return new byte[1];
    }
    int kept = random.nextInt(1, whole.length);
    byte[] torn = Arrays.copyOf(whole, random.nextBoolean() ? kept : whole.length);
    for (int i = kept; i < torn.length; i++) {
      torn[i] = (byte) ~torn[i];
    }
    return torn;
  }
}
