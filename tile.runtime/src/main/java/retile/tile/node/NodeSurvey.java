package retile.tile.node;

import java.util.ArrayList;
import java.util.BitSet;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeMap;
import org.jspecify.annotations.Nullable;
import retile.tile.net.PeerEndpoint;
import retile.tile.wire.Message;

/**
 * Asks tiles what their nodes of some applications are doing, and keeps the answers for one epoch.
 */
final class NodeSurvey {
  /**
   * What a tile has said about one application.
   *
   * @param copies its copies of the application's nodes
   * @param complete whether it has said, under this tile's plan, that it runs no others
   * @param at when that arrived
   */
  record SurveyAnswer(List<Message.NodeState> copies, boolean complete, long at) {}

  private record Question(int tile, String application) {}

  private final PeerEndpoint endpoint;
  private final Map<Question, SurveyAnswer> answers = new HashMap<>();
  private final Map<Question, Long> askedAt = new HashMap<>();
  private final Map<Integer, List<String>> due = new TreeMap<>();
  private final BitSet unanswered = new BitSet();
  private long epoch;
  private long searchAt;

  NodeSurvey(PeerEndpoint endpoint, long epoch) {
    this.endpoint = endpoint;
    this.epoch = epoch;
  }

  void enter(long next) {
    epoch = next;
    answers.clear();
    askedAt.clear();
  }

  /** Returns a tile's last answer about an application, if it has given any. */
  @Nullable SurveyAnswer answer(int tile, String application) {
    return answers.get(new Question(tile, application));
  }

  /** Asks a tile with the next {@link #send}, unless it was asked less than an interval ago. */
  void ask(int tile, String application, long intervalMillis) {
    Question question = new Question(tile, application);
    Long last = askedAt.get(question);
    if (last == null || endpoint.now() - last >= intervalMillis) {
      SurveyAnswer answer = answers.get(question);
      if (last != null && (answer == null || answer.at() < last)) {
        unanswered.set(tile);
      }
      askedAt.put(question, endpoint.now());
      due.computeIfAbsent(tile, unused -> new ArrayList<>()).add(application);
    }
  }

  void send() {
    if (due.isEmpty()) {
      return;
    }
    due.forEach(
        (tile, applications) ->
            endpoint.send(tile, new Message.NodeStatesRequest(epoch, applications)));
    due.clear();
    if (!unanswered.isEmpty() && endpoint.now() >= searchAt) {
      searchAt = endpoint.now() + endpoint.peers().intervals().timeoutMillis();
      endpoint.search(unanswered);
    }
    unanswered.clear();
  }

  void onStates(int from, Message.NodeStates states) {
    Set<String> applications = new HashSet<>(states.applications());
    states.nodes().forEach(copy -> applications.add(copy.application()));
    for (String application : applications) {
      answers.put(
          new Question(from, application),
          new SurveyAnswer(
              states.nodes().stream()
                  .filter(copy -> copy.application().equals(application))
                  .toList(),
              states.epoch() == epoch && states.applications().contains(application),
              endpoint.now()));
    }
  }
}
