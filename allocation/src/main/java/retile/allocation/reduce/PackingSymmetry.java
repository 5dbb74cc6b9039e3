package retile.allocation.reduce;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;

/**
 * Finds the choices that fail because another one did. Two tiles are equal when the open items can
 * tell no difference between them, whatever they hold already. Two open items are equal when they
 * could exchange tiles in any solution. So if an item has no solution on a tile, no equal item has
 * one on an equal tile.
 *
 * <p>The domains must already lack each tile that a link or separation with a placed item forbids.
 */
public final class PackingSymmetry {
  /**
   * Each of some items on each of some tiles.
   *
   * @param items the items
   * @param tiles the tiles
   */
  @SuppressWarnings("ArrayRecordComponent") // Handed over once, and never compared.
  public record Orbit(int[] items, int[] tiles) {}

  private final SharedPacking packing;
  private final PackingDomains domains;
  private final StepCounter stepCounter;
  private final List<CostCriterion> limited = new ArrayList<>();

  /** Reads the domains anew on each call. */
  public PackingSymmetry(SharedPacking packing, PackingDomains domains, StepCounter stepCounter) {
    this.packing = packing;
    this.domains = domains;
    this.stepCounter = stepCounter;
  }

  /** From now on, tells choices apart by a cost. Call it before that cost is limited. */
  public void consider(CostCriterion cost) {
    if (!limited.contains(cost)) {
      limited.add(cost);
    }
  }

  /** Returns the choices that are equal to an open item on a tile, that one included. */
  public Orbit orbit(int item, int tile) {
    int[] placed = new int[packing.items().size()];
    for (int each = 0; each < placed.length; each++) {
      placed[each] = domains.tileOf(each);
    }
    stepCounter.add(
        (placed.length + packing.tileCount()) * (8L + packing.resourceCount())
            + 2L * packing.links().size());
    return new Orbit(equalItems(item, placed), equalTiles(item, tile, placed));
  }

  private int[] equalTiles(int item, int tile, int[] placed) {
    long[][] free = packing.emptyTiles();
    int[] counts = new int[free.length];
    for (int each = 0; each < placed.length; each++) {
      if (placed[each] != PackingDomains.OPEN) {
        packing.items().get(each).takeFrom(free[placed[each]]);
        counts[placed[each]] += packing.items().get(each).nodes().length;
      }
    }
    boolean countsMatter = limited.contains(CostCriterion.CROWDING);
    int[] equal = new int[free.length];
    int count = 0;
    for (int other : packing.items().get(item).tiles()) {
      if (other == tile
          || (Arrays.equals(free[tile], free[other])
              && (!countsMatter || counts[tile] == counts[other])
              && lookAlike(tile, other, placed))) {
        equal[count++] = other;
      }
    }
    return Arrays.copyOf(equal, count);
  }

  private boolean lookAlike(int tile, int other, int[] placed) {
    stepCounter.add(8L * placed.length + 4L * packing.links().size());
    for (int item = 0; item < placed.length; item++) {
      if (placed[item] == PackingDomains.OPEN && !areAlike(item, tile, item, other)) {
        return false;
      }
    }
    for (BinaryConstraint link : packing.links()) {
      if (isOpen(link, placed) && !Arrays.equals(link.supports()[tile], link.supports()[other])) {
        return false;
      }
    }
    for (SeparationRule rule : packing.separations()) {
      if (openInstances(rule, placed) > 1
          && !Arrays.equals(rule.setsOf()[tile], rule.setsOf()[other])
          && !(isAlone(rule, tile) && isAlone(rule, other))) {
        return false;
      }
    }
    return true;
  }

  /** Returns whether the rule keeps others off this tile only, when an instance is on it. */
  private static boolean isAlone(SeparationRule rule, int tile) {
    int[] sets = rule.setsOf()[tile];
    return sets.length == 1 && rule.tilesOf()[sets[0]].length == 1;
  }

  private int[] equalItems(int item, int[] placed) {
    long[] roles = roles(placed);
    int[] equal = new int[placed.length];
    int count = 0;
    for (int other = 0; other < placed.length; other++) {
      if (other == item
          || (placed[other] == PackingDomains.OPEN
              && roles[item] == roles[other]
              && canSwap(item, other))) {
        equal[count++] = other;
      }
    }
    return Arrays.copyOf(equal, count);
  }

  /**
   * Gives two open items the same number if their rules with the other open items are the same: 0
   * for none, one for each combination of separations, and one of its own for a linked item.
   */
  private long[] roles(int[] placed) {
    long[] roles = new long[placed.length];
    long rules = packing.separations().size();
    for (int index = 0; index < rules; index++) {
      SeparationRule rule = packing.separations().get(index);
      if (openInstances(rule, placed) > 1) {
        for (int[] items : rule.instances()) {
          // An item can swap with one of another instance only if it leaves no open item behind.
          long role = openItems(items, placed) > 1 ? 1 + rules + items[0] : 1 + index;
          for (int item : items) {
            roles[item] = roles[item] * (1 + rules + placed.length) + role;
          }
        }
      }
    }
    for (BinaryConstraint link : packing.links()) {
      if (isOpen(link, placed)) {
        roles[link.from()] = -1L - link.from();
      }
    }
    return roles;
  }

  private boolean canSwap(int item, int other) {
    SharedItem first = packing.items().get(item);
    SharedItem second = packing.items().get(other);
    if (first.nodes().length != second.nodes().length
        || !Arrays.equals(first.need(), second.need())) {
      return false;
    }
    stepCounter.add(8L * packing.tileCount());
    for (int tile = 0; tile < packing.tileCount(); tile++) {
      if (!areAlike(item, tile, other, tile)) {
        return false;
      }
    }
    return true;
  }

  /** Returns whether two choices are both ruled out, or both allowed at the same cost. */
  private boolean areAlike(int item, int tile, int otherItem, int otherTile) {
    boolean allowed = domains.allows(item, tile);
    boolean alike = allowed == domains.allows(otherItem, otherTile);
    for (int index = 0; alike && allowed && index < limited.size(); index++) {
      CostCriterion cost = limited.get(index);
      alike = packing.cost(cost, item, tile) == packing.cost(cost, otherItem, otherTile);
    }
    return alike;
  }

  private static boolean isOpen(BinaryConstraint link, int[] placed) {
    return placed[link.from()] == PackingDomains.OPEN && placed[link.to()] == PackingDomains.OPEN;
  }

  private static int openInstances(SeparationRule rule, int[] placed) {
    int count = 0;
    for (int[] items : rule.instances()) {
      count += Math.min(1, openItems(items, placed));
    }
    return count;
  }

  private static int openItems(int[] items, int[] placed) {
    int count = 0;
    for (int item : items) {
      count += placed[item] == PackingDomains.OPEN ? 1 : 0;
    }
    return count;
  }
}
