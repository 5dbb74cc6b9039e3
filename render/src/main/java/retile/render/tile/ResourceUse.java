package retile.render.tile;

import java.math.BigDecimal;

/**
 * How much of one resource the nodes on a tile need.
 *
 * @param name the resource's name
 * @param used the sum of the nodes' needs
 * @param capacity what the tile has
 */
public record ResourceUse(String name, BigDecimal used, BigDecimal capacity) {
  /** Returns how full the resource is, from 0 to 1. Of a capacity of 0, nothing is used. */
  public double fraction() {
    return used.signum() == 0 ? 0 : Math.min(1, used.doubleValue() / capacity.doubleValue());
  }

  /** Returns the use and the capacity, as in {@code 2.5/4}. */
  public String amounts() {
    return used.toPlainString() + "/" + capacity.toPlainString();
  }

  @Override
  public String toString() {
    return name + " " + amounts();
  }
}
