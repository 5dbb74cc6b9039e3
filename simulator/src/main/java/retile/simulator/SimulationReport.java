package retile.simulator;

import java.util.Optional;
import retile.simulator.check.InvariantViolation;
import retile.simulator.check.RecoveryCheck;

/**
 * How a run ended.
 *
 * @param violation the first invariant that was broken, which ended the run
 * @param epochs how many plans were committed
 * @param recovery how the system stood once the faults had ended
 */
public record SimulationReport(
    Optional<InvariantViolation> violation, long epochs, RecoveryCheck.Finding recovery) {}
