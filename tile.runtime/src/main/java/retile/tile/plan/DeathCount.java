package retile.tile.plan;

/**
 * How often tiles have lately died under one instance.
 *
 * @param deaths how many did
 * @param holds how often the instance has been held back for it
 * @param held whether it is held back now
 */
public record DeathCount(int deaths, int holds, boolean held) {}
