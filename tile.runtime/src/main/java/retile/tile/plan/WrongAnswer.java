package retile.tile.plan;

import retile.api.model.Plan;

/** A wrong answer from a tile's solver, in a form that any allocator can check for itself. */
public sealed interface WrongAnswer {
  /** The answer to a known-answer test. */
  record ToTest(int number, Plan answer) implements WrongAnswer {}

  /** The answer to a real problem, and a valid plan that beats it if it is valid itself. */
  record ToProblem(Decision answer, Plan better) implements WrongAnswer {}
}
