package retile.tile.allocator;

import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.TreeMap;
import java.util.TreeSet;
import java.util.function.Function;
import java.util.function.Supplier;
import retile.api.quorum.Quorum;
import retile.api.voting.Voting;
import retile.tile.agreement.Majority;
import retile.tile.plan.EpochState;
import retile.tile.plan.OperatorSettings;
import retile.tile.plan.PeerIndex;
import retile.tile.plan.View;
import retile.tile.wire.Message;

/**
 * The allocators' views, merged into the one that all solve for. Each tile and link keeps its
 * committed state until a majority of the ballot's allocators sees another.
 */
final class ViewMerger {
  private record ReceivedView(Message.ViewReport viewReport, long at) {}

  private final Supplier<PeerIndex> peers;
  private final Voting voting;
  private final Map<Integer, ReceivedView> heard = new HashMap<>();

  ViewMerger(Supplier<PeerIndex> peers, Voting voting) {
    this.voting = voting;
    this.peers = peers;
  }

  void onViewReport(int allocator, Message.ViewReport viewReport, long now) {
    heard.put(allocator, new ReceivedView(viewReport, now));
  }

  /** Returns the merged view, if a majority of the allocators has given one lately. */
  Optional<View> merged(EpochState epochState, List<Integer> allocators, long now) {
    View committed = epochState.view();
    List<View> views = new ArrayList<>();
    boolean unchanged = true;
    for (int allocator : allocators) {
      ReceivedView last = heard.get(allocator);
      if (last != null
          && last.viewReport().epoch() == epochState.epoch()
          && now - last.at() < peers.get().intervals().timeoutMillis()) {
        views.add(last.viewReport().view());
        unchanged &= last.viewReport().view().equals(committed);
      }
    }
    if (!Majority.holds(views.size(), allocators.size())) {
      return Optional.empty();
    }
    if (unchanged) {
      return Optional.of(Membership.fill(committed, epochState.members(), peers.get()));
    }
    OperatorSettings wanted =
        voting
            .exact(views.stream().map(View::operatorSettings).toList(), allocators.size())
            .orElse(committed.operatorSettings());
    View merged = merged(epochState, views, allocators.size(), wanted);
    boolean revises =
        !peers.get().indexOf(wanted).equals(peers.get().indexOf(committed.operatorSettings()));
    return Optional.of(
        revises && !canPlanUnder(merged)
            ? merged(epochState, views, allocators.size(), committed.operatorSettings())
            : merged);
  }

  private View merged(
      EpochState epochState, List<View> views, int allocators, OperatorSettings settings) {
    View merged =
        ActiveReplicas.merge(
            epochState, merge(epochState.view(), views, allocators, settings), views, allocators);
    return Membership.fill(merged, epochState.members(), peers.get());
  }

  /** A change after which no plan could be made is not carried out, and holds no repair up. */
  private boolean canPlanUnder(View view) {
    return peers.get().hasRegion(view)
        && Quorum.holds(peers.get().members(view), peers.get().healthy(view));
  }

  private View merge(View committed, List<View> views, int allocators, OperatorSettings settings) {
    Set<Integer> blamed = vote(committed, views, allocators, View::blamed);
    View merged = merge(committed, views, allocators, settings, blamed);
    // Without a region there is no plan, and nothing could ever be repaired. So the last tiles are
    // never blamed.
    return peers.get().hasRegion(merged) || !blamed.removeIf(tile -> !committed.isFaulty(tile))
        ? merged
        : merge(committed, views, allocators, settings, blamed);
  }

  private View merge(
      View committed,
      List<View> views,
      int allocators,
      OperatorSettings settings,
      Set<Integer> blamed) {
    PeerIndex next = peers.get().under(settings);
    Set<Integer> faulty =
        vote(
            committed,
            views,
            allocators,
            view ->
                view.faulty().stream()
                    .filter(tile -> committed.isFaulty(tile) || !view.blamed().contains(tile))
                    .toList());
    faulty.addAll(blamed);
    // A new tile is admitted like one that comes back.
    next.tiles().stream().filter(tile -> tile >= peers.get().size()).forEach(faulty::add);
    Set<Integer> links = vote(committed, views, allocators, View::links);
    links.removeIf(
        link ->
            !next.hasLink(link)
                || faulty.contains(next.end(link, 0))
                || faulty.contains(next.end(link, 1)));
    Map<Integer, Long> incarnations = new TreeMap<>(committed.incarnations());
    for (View view : views) {
      for (int tile : view.incarnations().keySet()) {
        List<Long> seen = views.stream().map(each -> each.incarnation(tile)).toList();
        voting
            .exact(seen, allocators)
            .filter(number -> number != 0)
            .ifPresent(number -> incarnations.put(tile, number));
      }
    }
    Set<Integer> leaving = vote(committed, views, allocators, View::leaving);
    leaving.removeAll(faulty);

    return new View(
        List.copyOf(faulty),
        blamed.stream().filter(next::isTile).toList(),
        List.copyOf(links),
        incarnations,
        List.copyOf(leaving),
        settings,
        List.of(),
        voteByName(committed, views, allocators, View::deathCounts),
        committed.active(),
        voteByName(committed, views, allocators, View::avoidances));
  }

  private <T> Map<String, T> voteByName(
      View committed, List<View> views, int allocators, Function<View, Map<String, T>> part) {
    Map<String, T> values = new TreeMap<>(part.apply(committed));
    Set<String> names = new TreeSet<>(values.keySet());
    views.forEach(view -> names.addAll(part.apply(view).keySet()));
    for (String name : names) {
      List<Optional<T>> seen =
          views.stream().map(view -> Optional.ofNullable(part.apply(view).get(name))).toList();
      voting
          .exact(seen, allocators)
          .ifPresent(agreed -> values.compute(name, (unused, old) -> agreed.orElse(null)));
    }
    return values;
  }

  private static Set<Integer> vote(
      View committed, List<View> views, int allocators, Function<View, List<Integer>> part) {
    Set<Integer> items = new TreeSet<>(part.apply(committed));
    Map<Integer, Integer> counts = new HashMap<>();
    views.forEach(view -> part.apply(view).forEach(item -> counts.merge(item, 1, Integer::sum)));
    items.removeIf(item -> Majority.holds(views.size() - counts.getOrDefault(item, 0), allocators));
    counts.forEach(
        (item, count) -> {
          if (Majority.holds(count, allocators)) {
            items.add(item);
          }
        });
    return items;
  }
}
