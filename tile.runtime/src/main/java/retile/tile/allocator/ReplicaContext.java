package retile.tile.allocator;

import retile.api.host.EventSink;
import retile.tile.net.PeerEndpoint;
import retile.tile.plan.EpochState;
import retile.tile.solve.SolverSelector;

/**
 * What a tile gives its allocator replica. All of it outlasts the replica.
 *
 * @param endpoint the tile's end of the network
 * @param solvers the tile's solvers
 * @param epochState the epoch in which the replica starts
 * @param tileDelay how long each faulty tile must work before it is used again
 * @param linkDelay the same for each link
 * @param stopped the tiles whose allocator component is stopped
 * @param deaths how often tiles have died under each instance
 * @param reports what the tiles say of their nodes
 * @param avoidanceAges how long ago each application last moved for failing
 * @param events where the replica reports
 */
public record ReplicaContext(
    PeerEndpoint endpoint,
    SolverSelector solvers,
    EpochState epochState,
    ReadmissionDelay tileDelay,
    ReadmissionDelay linkDelay,
    StoppedAllocators stopped,
    DeathCounter deaths,
    NodeReports reports,
    AvoidanceAges avoidanceAges,
    EventSink events) {}
