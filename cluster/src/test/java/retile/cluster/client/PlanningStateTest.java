package retile.cluster.client;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertFalse;
import static org.junit.jupiter.api.Assertions.assertTrue;

import java.util.BitSet;
import java.util.List;
import java.util.Optional;
import java.util.SplittableRandom;
import java.util.function.IntPredicate;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import retile.api.model.Grid;
import retile.api.model.Platform;

/** Compares the arithmetic with trying every set and every sequence of failures. */
class PlanningStateTest {
  /** A small cluster, with sets of tiles as bits. */
  @SuppressWarnings("ArrayRecordComponent") // Never changed or compared.
  private record SmallCluster(int[] links, int minimum, int members, int up, int blamed) {
    static SmallCluster random(SplittableRandom random) {
      int tiles = random.nextInt(2, 8);
      int[] links = new int[tiles];
      double density = random.nextDouble(0.2, 1);
      for (int a = 0; a < tiles; a++) {
        for (int b = 0; b < a; b++) {
          if (random.nextDouble() < density) {
            links[a] |= 1 << b;
            links[b] |= 1 << a;
          }
        }
      }
      int all = (1 << tiles) - 1;
      int up = random.nextInt(all + 1) | random.nextInt(all + 1);
      int blamed = random.nextInt(4) == 0 ? up & (1 << random.nextInt(tiles)) : 0;
      SmallCluster planned =
          new SmallCluster(links, Math.min(tiles, random.nextInt(3, 7)), all, up, blamed).replan();
      // Some more have failed since the plan.
      return random.nextBoolean() ? planned : planned.withUp(up & (random.nextInt() | blamed));
    }

    SmallCluster withUp(int tiles) {
      return new SmallCluster(links, minimum, members, tiles, blamed & tiles);
    }

    SmallCluster replan() {
      int next = up & ~blamed;
      for (int candidates : new int[] {members & blamed, members}) {
        for (int tile = 0; tile < links.length && Integer.bitCount(next) < minimum; tile++) {
          next |= candidates & (1 << tile);
        }
      }
      return new SmallCluster(links, minimum, next, up, blamed);
    }

    boolean hasQuorum() {
      int lead = 2 * Integer.bitCount(members & up) - Integer.bitCount(members);
      return lead > 0 || (lead == 0 && (up & Integer.lowestOneBit(members)) != 0);
    }

    boolean canPlan() {
      int healthy = up & ~blamed;
      return hasQuorum() && each(healthy).anyMatch(tile -> (links[tile] & healthy) != 0);
    }

    int atOnce() {
      return IntStream.range(0, 1 << links.length)
              .filter(lost -> !withUp(up & ~lost).canPlan())
              .map(Integer::bitCount)
              .min()
              .orElseThrow()
          - 1;
    }

    /** Without {@code needsLink}, any two healthy tiles count as a region. */
    int inTurn(boolean needsLink) {
      if (!(needsLink ? canPlan() : hasQuorum() && Integer.bitCount(up & ~blamed) >= 2)) {
        return -1;
      }
      SmallCluster next = replan();
      return 1
          + each(up)
              .map(tile -> next.withUp(up & ~(1 << tile)).inTurn(needsLink))
              .min()
              .orElseThrow();
    }

    int absent() {
      return ((1 << links.length) - 1) & ~up;
    }

    PlanningState state() {
      return new PlanningState(
          IntStream.of(links).mapToObj(PlanningStateTest::bits).toList(),
          minimum,
          bits(members),
          bits(up),
          bits(up & ~blamed),
          Optional.empty(),
          false);
    }

    @Override
    public String toString() {
      return state().toString();
    }
  }

  private static Stream<SmallCluster> clusters() {
    SplittableRandom random = new SplittableRandom(1);
    return Stream.generate(() -> SmallCluster.random(random)).limit(5_000);
  }

  @Test
  void theMarginIsThatOfTheWorstFailures() {
    for (SmallCluster cluster : clusters().toList()) {
      Optional<FailureMargin> expected =
          cluster.canPlan()
              ? Optional.of(
                  new FailureMargin(cluster.atOnce(), cluster.inTurn(true), cluster.inTurn(false)))
              : Optional.empty();
      assertEquals(expected, cluster.state().margin(), cluster::toString);
    }
  }

  @Test
  void aRemedyWorksAndHasNoTileToSpare() {
    int several = 0;
    for (SmallCluster cluster : clusters().toList()) {
      List<Integer> found =
          cluster.state().remedies(bits(cluster.absent())).stream()
              .map(tiles -> tiles.stream().map(tile -> 1 << tile).sum())
              .toList();
      IntPredicate works =
          back -> {
            SmallCluster next = cluster.withUp(cluster.up() | back);
            return cluster.canPlan() ? next.replan().atOnce() > 0 : next.canPlan();
          };
      List<Integer> singles =
          each(cluster.absent()).map(tile -> 1 << tile).filter(works).boxed().toList();
      if (cluster.atOnce() > 0 || !works.test(cluster.absent())) {
        assertEquals(List.of(), found, cluster::toString);
      } else if (!singles.isEmpty()) {
        assertEquals(singles, found, cluster::toString);
      } else {
        several++;
        int back = found.get(0);
        assertTrue(found.size() == 1 && works.test(back), cluster::toString);
        assertFalse(
            each(back).anyMatch(tile -> works.test(back & ~(1 << tile))), cluster::toString);
      }
    }
    assertTrue(several > 100);
  }

  @ParameterizedTest
  @CsvSource({"4, 3, 7, 7, 14", "4, 16, 7, 7, 7", "7, 3, 23, 23, 47", "32, 3, 511, 511, 1022"})
  void aMeshLosesItsRegionWithEveryOtherTile(
      int side, int minimum, int atOnce, int inTurn, int whileLinked) {
    assertEquals(
        Optional.of(new FailureMargin(atOnce, inTurn, whileLinked)),
        mesh(side, minimum, Optional.empty()).margin());
  }

  @Test
  void withoutStandInsAnAllocatorMustRemain() {
    assertEquals(
        Optional.of(new FailureMargin(2, 2, 2)), mesh(4, 3, Optional.of(bits(0b111))).margin());
  }

  private static PlanningState mesh(int side, int minimum, Optional<BitSet> allocators) {
    Platform platform = Platform.mesh(new Grid(side, side)).build();
    BitSet all = new BitSet();
    all.set(0, side * side);
    List<BitSet> neighbours =
        all.stream()
            .mapToObj(
                tile ->
                    IntStream.of(platform.neighbours(tile))
                        .collect(BitSet::new, BitSet::set, BitSet::or))
            .toList();
    return new PlanningState(neighbours, minimum, all, all, all, allocators, false);
  }

  @Test
  void aSharedStarOutlivesItsHub() {
    List<BitSet> star = List.of(bits(0b11110), bits(1), bits(1), bits(1), bits(1));
    BitSet all = bits(0b11111);
    BitSet leaves = bits(0b11110);
    assertFalse(
        new PlanningState(star, 3, all, leaves, leaves, Optional.empty(), false).hasRegion());
    assertTrue(new PlanningState(star, 3, all, leaves, leaves, Optional.empty(), true).hasRegion());
  }

  private static IntStream each(int tiles) {
    return bits(tiles).stream();
  }

  private static BitSet bits(int tiles) {
    return BitSet.valueOf(new long[] {tiles});
  }
}
