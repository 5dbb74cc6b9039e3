package retile.tile.plan;

import retile.api.model.Plan;

/**
 * A plan with its whole input, so that any tile can check it, even one that missed epochs. The
 * previous plan has the names that the view gives its instances.
 */
public record Decision(long epoch, View view, Plan previous, Plan plan) {}
