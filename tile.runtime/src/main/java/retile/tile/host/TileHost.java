package retile.tile.host;

import java.util.random.RandomGenerator;
import retile.api.allocation.Allocation;
import retile.api.hardware.Board;
import retile.api.host.EventSink;
import retile.api.host.Transport;
import retile.api.voting.Voting;

/** Everything outside a tile's protocol logic. */
public record TileHost(
    Transport transport,
    BackgroundStorage storage,
    SnapshotDisk snapshotDisk,
    EventSink events,
    Board board,
    Allocation allocation,
    Voting voting,
    SolverExecutor solverExecutor,
    NodeRunner runner,
    RandomGenerator random,
    DecisionLog decisions) {}
