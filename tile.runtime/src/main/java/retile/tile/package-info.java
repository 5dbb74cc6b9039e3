/**
 * One tile's protocol. {@link retile.tile.TileProtocol} passes each message and each tick along the
 * way from heartbeat to started node:
 *
 * <ol>
 *   <li>{@code net} sends heartbeats, and notices that a peer is silent;
 *   <li>{@code allocator} turns silences into a view of the faults, on which a majority of the
 *       allocators agrees;
 *   <li>{@code solve} finds a plan for that view;
 *   <li>{@code agreement} has a quorum of the members accept the plan, which commits it;
 *   <li>{@code rollout} works out when this tile stops its old node and starts its new one;
 *   <li>{@code node} starts that node and supervises it.
 * </ol>
 *
 * <p>All steps share the values in {@code plan} and the messages in {@code wire}, and reach the
 * outside through {@code host}. {@code osgi} runs them in a framework.
 */
@NullMarked
package retile.tile;

import org.jspecify.annotations.NullMarked;
