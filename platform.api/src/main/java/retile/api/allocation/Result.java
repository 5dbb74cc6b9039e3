package retile.api.allocation;

import retile.api.model.Plan;

/**
 * A checked plan and how it was found.
 *
 * @param plan the placement, in priority order
 * @param score its standing
 * @param optimal whether all criteria are proven
 * @param solver the name of the solver
 * @param millis the time from the problem to the checked plan
 */
public record Result(Plan plan, Score score, boolean optimal, String solver, double millis) {}
