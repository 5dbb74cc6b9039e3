package retile.tile.solve;

import retile.tile.host.SolverExecutor;

/** A running job, and the time after which its solver counts as hung. */
record SolverAttempt(SolverExecutor.Slot slot, SolverExecutor.Job job, long deadline) {}
