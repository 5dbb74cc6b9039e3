package retile.solver.search.sharing;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertTrue;

import java.util.BitSet;
import java.util.List;
import java.util.SplittableRandom;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import retile.allocation.index.ProblemIndex;
import retile.solver.search.core.SearchMethod;
import retile.solver.search.core.SearchModel;
import retile.solver.search.core.SearchStepCounter;

class TileKnapsackTest {
  private static final int ITEMS = 10;

  @Test
  void findsTheBestOfAllSubsetsOrElseABoundOnIt() {
    for (long seed = 0; seed < 40; seed++) {
      SplittableRandom random = new SplittableRandom(seed);
      ProblemIndex index = new ProblemIndex(TightProblems.of(seed, 8));
      BinModel model =
          new BinModel(
              index,
              new SearchModel(
                  index, new SearchStepCounter(ProblemIndex.UNLIMITED), SearchMethod.ALL));
      long[] room = random.longs(model.resourceCount, 0, seed % 2 == 0 ? 12 : 70).toArray();
      long[] profits = random.longs(ITEMS, -20, 100).toArray();
      int nodesBefore = random.nextInt(3);
      long pairPrice = random.nextInt(4);
      TileKnapsack knapsack = new TileKnapsack(model, ITEMS);
      knapsack.start(room, 0, nodesBefore, pairPrice);
      for (int item = 0; item < ITEMS; item++) {
        knapsack.offer(model.items[item], profits[item]);
      }
      long best = 0;
      for (int subset = 0; subset < 1 << ITEMS; subset++) {
        List<BinItem> items =
            BitSet.valueOf(new long[] {subset}).stream()
                .mapToObj(item -> model.items[item])
                .toList();
        long profit = pairPrice * CrowdingBound.pairs(nodesBefore);
        int nodes = nodesBefore;
        for (BinItem item : items) {
          profit += profits[item.index];
          nodes += item.nodes.length;
        }
        profit -= pairPrice * CrowdingBound.pairs(nodes);
        best = profit > best && fit(items, room) ? profit : best;
      }
      assertEquals(best, knapsack.solve(Integer.MAX_VALUE), "seed " + seed);
      assertTrue(knapsack.solve(2) >= best, "seed " + seed);
    }
  }

  private static boolean fit(List<BinItem> items, long[] room) {
    return items.stream().noneMatch(item -> items.stream().anyMatch(item::mustAvoid))
        && IntStream.range(0, room.length)
            .allMatch(
                resource ->
                    items.stream().mapToLong(item -> item.need[resource]).sum() <= room[resource]);
  }
}
