package retile.bench.soak;

import java.util.ArrayList;
import java.util.Collection;
import java.util.Collections;
import java.util.List;
import java.util.Random;

/** The soak's random choices, from its seed. */
final class SoakChoices {
  /** What else goes on during a change. */
  enum ChangeTrouble {
    NONE,
    SLOW_DISKS,
    AWAY,
    MIDWAY
  }

  private final Random random;
  private final double troubleShare;
  private boolean sparing;

  SoakChoices(long seed, double troubleShare) {
    random = new Random(seed);
    this.troubleShare = troubleShare;
  }

  void spareFirstMachine(boolean spare) {
    sparing = spare;
  }

  /** Returns whether a tile's process must not end now. */
  boolean spares(String tile) {
    return sparing && tile.equals(SoakSystem.FIRST);
  }

  boolean chance(double share) {
    return random.nextDouble() < share;
  }

  double between(double least, double most) {
    return random.nextDouble(least, most);
  }

  <T> T oneOf(List<T> values) {
    return values.get(random.nextInt(values.size()));
  }

  <T> List<T> shuffled(Collection<T> values) {
    List<T> copy = new ArrayList<>(values);
    Collections.shuffle(copy, random);
    return copy;
  }

  ChangeTrouble troubleForChange() {
    return chance(troubleShare)
        ? oneOf(List.of(ChangeTrouble.SLOW_DISKS, ChangeTrouble.AWAY, ChangeTrouble.MIDWAY))
        : ChangeTrouble.NONE;
  }
}
