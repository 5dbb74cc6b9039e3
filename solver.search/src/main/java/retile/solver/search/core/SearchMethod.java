package retile.solver.search.core;

/** Which methods a search may use. Each alone is exact, so a test can compare them. */
public enum SearchMethod {
  /** Whichever suits the problem. */
  ALL,
  /** Whole footprints by eviction, without the relaxation. */
  EVICTION,
  /** Whole footprints by the relaxation, without eviction. */
  RELAXATION,
  /** Node by node, even where placements could be listed. */
  MATCHING
}
