package retile.solver.ojalgo;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertTrue;

import java.time.Duration;
import java.util.ArrayList;
import java.util.BitSet;
import java.util.List;
import java.util.Optional;
import java.util.OptionalLong;
import java.util.SplittableRandom;
import java.util.stream.IntStream;
import java.util.stream.LongStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;
import retile.allocation.kit.CountingBudget;
import retile.allocation.reduce.OptimisationModel;
import retile.allocation.reduce.StepCounter;
import retile.api.solver.Budget;

class BranchAndBoundTest {
  private static final int COLUMNS = 12;

  private final StepCounter stepCounter = new StepCounter(Budget.of(Duration.ofMinutes(2)));

  @ParameterizedTest
  @ValueSource(longs = {0, Long.MAX_VALUE})
  void findsTheOptimumWithEitherOfOjalgosForms(long maxDenseCells) {
    assertExact(new OjalgoSimplex(maxDenseCells));
  }

  @Test
  void findsTheOptimumWhateverTheSimplexSays() {
    SplittableRandom random = new SplittableRandom(1);
    double[] nonsense = {0, 0.5, 1, -3, 7, 1e12, 1e300, Double.NaN, Double.NEGATIVE_INFINITY};
    assertExact(
        (rows, costs, limit, spent) -> {
          LpSolver.LpSolution answer = new OjalgoSimplex().solve(rows, costs, limit, spent);
          for (double[] numbers : List.of(answer.values(), answer.multipliers())) {
            for (int index = 0; index < numbers.length; index++) {
              if (random.nextInt(4) == 0) {
                numbers[index] = nonsense[random.nextInt(nonsense.length)];
              }
            }
          }
          return answer;
        });
  }

  @ParameterizedTest
  @ValueSource(longs = {0, Long.MAX_VALUE})
  void theDualsRefuteThirteenPigeonsInTwelveHolesWithoutBranching(long maxDenseCells) {
    int holes = 12;
    BinaryProgram program = new BinaryProgram((holes + 1) * holes, stepCounter);
    for (int pigeon = 0; pigeon <= holes; pigeon++) {
      program.exactly(1, IntStream.range(pigeon * holes, (pigeon + 1) * holes).toArray());
    }
    for (int hole = 0; hole < holes; hole++) {
      program.atMost(1, IntStream.iterate(hole, c -> c + holes).limit(holes + 1).toArray());
    }
    BranchAndBound search =
        new BranchAndBound(program, new OjalgoSimplex(maxDenseCells), stepCounter);
    assertEquals(Optional.empty(), search.findWithin(0));
    assertTrue(search.wasExhausted());
  }

  @Test
  void aLongRelaxationPollsTheBudget() {
    int size = 150;
    BinaryProgram program = new BinaryProgram(size * size, stepCounter);
    List<BinaryProgram.Inequality> rows = new ArrayList<>();
    for (int line = 0; line < size; line++) {
      program.exactly(1, IntStream.range(line * size, (line + 1) * size).toArray());
      program.atMost(1, IntStream.iterate(line, column -> column + size).limit(size).toArray());
      rows.add(program.row(3 * line));
      rows.add(program.row(3 * line + 2));
    }
    CountingBudget budget = new CountingBudget(Long.MAX_VALUE);
    new OjalgoSimplex().solve(rows, new long[size * size], 0, new StepCounter(budget));
    // Each of the covering rows takes a pivot, while building the program polls some forty times.
    assertTrue(budget.polls() > size, budget.polls() + " polls");
  }

  /** Compares with trying all assignments, on programs that pick one column of each three. */
  private void assertExact(LpSolver simplex) {
    for (int seed = 0; seed < 200; seed++) {
      SplittableRandom random = new SplittableRandom(seed);
      BinaryProgram program = new BinaryProgram(COLUMNS, stepCounter);
      for (int first = 0; first < COLUMNS; first += 3) {
        program.exactly(1, new int[] {first, first + 1, first + 2});
      }
      for (int row = 0; row < 7; row++) {
        program.atMost(1, random.ints(0, COLUMNS).distinct().limit(3).toArray());
      }
      int[] all = IntStream.range(0, COLUMNS).toArray();
      int cost =
          program.add(
              BinaryProgram.RowType.PACKING, all, random.longs(COLUMNS, 0, 9).toArray(), 40);
      OptionalLong best =
          LongStream.range(0, 1 << COLUMNS)
              .mapToObj(bits -> BitSet.valueOf(new long[] {bits}))
              .filter(ones -> satisfies(program, ones))
              .mapToLong(ones -> sum(program.row(cost), ones))
              .min();

      BranchAndBound search = new BranchAndBound(program, simplex, stepCounter);
      search.setObjective(cost);
      long least = best.orElse(41);
      assertEquals(
          Optional.empty(), search.findAtMost(cost, least - 1, OptimisationModel.UNLIMITED));
      if (best.isPresent()) {
        BitSet ones = search.findAtMost(cost, least, OptimisationModel.UNLIMITED).orElseThrow();
        assertTrue(satisfies(program, ones), "seed " + seed);
        assertEquals(least, sum(program.row(cost), ones), "seed " + seed);
        assertTrue(search.lowerBound() <= least, "seed " + seed);
      }
    }
  }

  private static boolean satisfies(BinaryProgram program, BitSet ones) {
    for (int row = 0; row < program.rowCount(); row++) {
      if (sum(program.row(row), ones) > program.row(row).limit()) {
        return false;
      }
    }
    return true;
  }

  private static long sum(BinaryProgram.Inequality row, BitSet ones) {
    long sum = 0;
    for (int entry = 0; entry < row.columns().length; entry++) {
      sum += ones.get(row.columns()[entry]) ? row.coefficients()[entry] : 0;
    }
    return sum;
  }
}
