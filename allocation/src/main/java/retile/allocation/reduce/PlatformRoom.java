package retile.allocation.reduce;

/** What {@link InstanceAdmission} can tell about the platform without a search. */
interface PlatformRoom {
  /** Returns false if a count shows that an instance cannot run beside those taken. */
  boolean mayFit(int instance);

  /** Counts an instance as running. */
  void take(int instance);

  /** Returns a key that is equal for instances which fit in exactly the same places. */
  Object rules(int instance);

  /**
   * Returns a valid plan with the instances from {@code from} on added to those {@code found}.
   *
   * @param before a plan whose placements are kept where they still fit
   * @param placing whether to look for new places for the others
   */
  int[][] extend(int[][] found, int from, int[][] before, boolean placing);
}
